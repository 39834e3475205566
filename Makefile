PYTHON := .venv/bin/python
# For the walk through the desktop, and for translations.
DESKTOP := xvfb xauth qttools5-dev-tools
# On every core. A file stays in one process, so that its fixtures are built once.
PYTEST := -m pytest --numprocesses=auto --maxprocesses=8 --dist=loadfile --no-loadscope-reorder
export QT_QPA_PLATFORM := offscreen

.PHONY: demo test test-slow test-current lint zip bench bench-quick calibrate reference

demo: .venv/ready
	@$(PYTHON) -m scripts.demo

test: .venv/ready
	@scripts/apt-install.sh chromium || echo "Without Chromium, the browser test is skipped."
	@scripts/apt-install.sh $(DESKTOP) || echo "Without Xvfb and lrelease, their tests are skipped."
	@$(MAKE) --no-print-directory .cache/readers/ready || echo "Without their readers, exported files are not read back."
	$(PYTHON) $(PYTEST) -m "not slow"

test-slow: .venv/ready
	$(PYTHON) $(PYTEST) -m slow

test-current:
	scripts/trixie.sh install chromium $(DESKTOP)
	scripts/trixie.sh run scripts/setup.sh /venv
	scripts/trixie.sh run /venv/bin/python $(PYTEST) -p no:cacheprovider

lint: .venv/ready
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	scripts/typecheck.sh
	.venv/bin/bandit --quiet --recursive __init__.py algorithms core plugin

reference: .venv/ready
	$(PYTHON) -m scripts.reference

zip:
	@python3 -m scripts.package

bench: .venv/ready .cache/fractopo/ready .cache/scikit-image/ready .cache/trixie/spatstat-ready
	$(PYTHON) -m benchmarks.speed $(ONLY)

bench-quick: .venv/ready
	$(PYTHON) -m benchmarks.speed --alone $(or $(ONLY),real)

calibrate: .venv/ready
	$(PYTHON) -m benchmarks.calibration $(ONLY)

.venv/ready: pyproject.toml scripts/setup.sh
	@scripts/setup.sh

.cache/fractopo/ready: | .venv/ready
	/usr/bin/python3 -m venv .cache/fractopo
	.cache/fractopo/bin/python -m pip install --quiet fractopo==0.9.2
	touch $@

.cache/scikit-image/ready: | .venv/ready
	/usr/bin/python3 -m venv .cache/scikit-image
	.cache/scikit-image/bin/python -m pip install --quiet 'scikit-image>=0.24,<0.27'
	touch $@

# The programs that read exported networks back, apart from QGIS and its libraries.
.cache/readers/ready: | .venv/ready
	scripts/apt-install.sh libglu1-mesa libxcursor1 libxft2 libxinerama1 libgomp1
	/usr/bin/python3 -m venv .cache/readers
	.cache/readers/bin/python -m pip install --quiet 'andfn>=0.1.20,<0.2' 'meshio>=5.3,<6' 'gmsh>=4.11,<5' vtk
	touch $@

.cache/trixie/spatstat-ready:
	scripts/trixie.sh install r-cran-spatstat
	scripts/trixie.sh run touch /spatstat-ready
