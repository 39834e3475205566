"""The works that the reports' methods cite."""

from __future__ import annotations

_REFERENCES = {
    "Baddeley et al.": "Baddeley, A. J., Møller, J. and Waagepetersen, R. (2000). Non- and "
    "semi-parametric estimation of interaction in inhomogeneous point patterns. Statistica "
    "Neerlandica 54, 329–350.",
    "Benjamini and Hochberg": "Benjamini, Y. and Hochberg, Y. (1995). Controlling the false "
    "discovery rate. Journal of the Royal Statistical Society B 57, 289–300.",
    "Besag and Clifford": "Besag, J. and Clifford, P. (1991). Sequential Monte Carlo p-values. "
    "Biometrika 78, 301–304.",
    "Bonneau et al.": "Bonneau, F., Caumon, G. and Renard, P. (2016). Impact of a stochastic "
    "sequential initiation of fractures on the spatial correlations and connectivity of discrete "
    "fracture networks. Journal of Geophysical Research: Solid Earth 121.",
    "Bonneau and Stoyan": "Bonneau, F. and Stoyan, D. (2022). Directional pair-correlation "
    "analysis of fracture networks. Journal of Geophysical Research: Solid Earth 127.",
    "Marrett et al.": "Marrett, R., Gale, J. F. W., Gómez, L. A. and Laubach, S. E. (2018). "
    "Correlation analysis of fracture arrangement in space. Journal of Structural "
    "Geology 108, 16–33.",
    "Mauldon et al.": "Mauldon, M., Dunne, W. M. and Rohrbaugh, M. B. (2001). Circular scanlines "
    "and circular windows: new tools for characterizing the geometry of fracture traces. Journal "
    "of Structural Geology 23, 247–258.",
    "Sanderson and Nixon": "Sanderson, D. J. and Nixon, C. W. (2015). The use of topology in "
    "fracture network characterization. Journal of Structural Geology 72, 55–66.",
    "Shakiba et al. (2022)": "Shakiba, M., Lake, L. W., Gale, J. F. W. and Pyrcz, M. J. (2022). "
    "Multiscale spatial analysis of fracture arrangement and pattern reconstruction using "
    "Ripley's K-function. Journal of Structural Geology 155.",
    "Stavropoulou et al.": "Stavropoulou, M., Saratsis, G., Xiroudakis, G. and Exadaktylos, G. "
    "Estimation of fracture spacings distribution from fracture counts along drill cores.",
    "Myllymäki et al.": "Myllymäki, M., Mrkvička, T., Grabarnik, P., Seijo, H. and "
    "Hahn, U. (2017). Global envelope tests for spatial processes. Journal of the Royal "
    "Statistical Society B 79, 381–404.",
    "Shakiba et al. (2023)": "Shakiba, M., Lake, L. W., Gale, J. F. W., Laubach, S. E. and "
    "Pyrcz, M. J. (2023). Multiscale spatial analysis of fracture nodes in two dimensions.",
}


def cited_in(text: str) -> list[str]:
    return [reference for name, reference in _REFERENCES.items() if name in text]
