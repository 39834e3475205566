import re
from base64 import b64decode
from io import BytesIO

import numpy as np
import pytest
from matplotlib.image import imread

from fracpattern.core.drawing.canvas import render


def test_a_picture_that_does_not_compress_is_shrunk_and_keeps_its_colour():
    noise = np.random.default_rng(0).random((1000, 1000, 3)) * [1, 0.5, 0.2]
    svg = render(lambda figure: figure.gca().imshow(noise, interpolation="none"), (), "")
    picture = imread(BytesIO(b64decode(re.search(r'base64,([^"]+)', svg)[1])))
    assert len(svg) < 1e6
    assert picture.mean(axis=(0, 1)) == pytest.approx([0.5, 0.25, 0.1, 1], abs=0.01)
