PYTHON := .venv/bin/python
export QT_QPA_PLATFORM := offscreen

.PHONY: demo test lint zip bench calibrate reference

demo: .venv/ready
	@$(PYTHON) -m scripts.demo

test: .venv/ready
	$(PYTHON) -m pytest

lint: .venv/ready
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	scripts/typecheck.sh

reference: .venv/ready
	$(PYTHON) -m scripts.reference

zip:
	@python3 -m scripts.package

bench: .venv/ready .cache/fractopo/ready .cache/trixie/spatstat-ready
	$(PYTHON) -m benchmarks $(ONLY)

calibrate: .venv/ready
	$(PYTHON) -m benchmarks.calibration $(ONLY)
	$(PYTHON) -m benchmarks.coverage

.venv/ready: pyproject.toml scripts/setup.sh
	@scripts/setup.sh

.cache/fractopo/ready: | .venv/ready
	/usr/bin/python3 -m venv .cache/fractopo
	.cache/fractopo/bin/python -m pip install --quiet fractopo==0.9.2
	touch $@

.cache/trixie/spatstat-ready:
	scripts/trixie.sh install r-cran-spatstat
	scripts/trixie.sh run touch /spatstat-ready
