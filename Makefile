# Every target sets up what it needs. `make help` lists them.

PYTHON := .venv/bin/python
INSTALL := -m pip install --quiet --disable-pip-version-check --no-compile
ARGS ?=
# The longest come first, so that two at a time end together.
SUITES := suite-4.5 suite-executable suite-int32 suite-4.2 suite-5.2
PYTEST := -m pytest -p no_skips -p no:cacheprovider

.PHONY: help demo test test-all lint dist bench samples environments blender run-packages
.PHONY: viewer test-packages $(SUITES)

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/make \1\t\2/p' Makefile | expand -t 20

demo: run-packages .venv/ready ## Plan a sample: a .blend, a plan file and a picture in out/demo
	$(PYTHON) -m tools.demo out/demo

test: test-packages .venv/ready ## Run the tests on Blender 4.5
	$(PYTHON) -m pytest -m "not packaging" $(ARGS)

test-all: test-packages environments blender ## Also Blender 4.2, 4.3 and 5.2, the zip and the wheel
	$(MAKE) --jobs=2 --keep-going --output-sync=target --no-print-directory $(SUITES)

suite-4.5:
	$(PYTHON) $(PYTEST) -m "not executable" $(ARGS)

suite-executable:
	$(PYTHON) $(PYTEST) -m executable $(ARGS)

suite-4.2 suite-5.2: suite-%:
	.venv-$*/bin/python $(PYTEST) -m "not executable and not packaging" $(ARGS) \
		tests/blender tests/cli tests/delivery/test_released.py

# With the 32-bit default integer of numpy 1.x on Windows.
suite-int32:
	$(PYTHON) $(PYTEST) -p int32_defaults -k "not other_rays" $(ARGS) \
		tests/core tests/formats/sources tests/formats/cameras

lint: .venv/ready ## Run ruff and mypy, and Biome and TypeScript on the viewer
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy
	$(PYTHON) tools/build_viewer.py --lint

viewer: .venv/ready ## Bundle the web tour's viewer again after a change to it
	$(PYTHON) tools/build_viewer.py

dist: .venv/ready ## Build a zip for each platform in dist
	$(PYTHON) tools/build_extension.py

bench: run-packages .venv/ready ## Benchmark: PLANS=folder [BASELINE=script] [ARGS=...]
	@test -n "$(PLANS)" || { echo "Name a folder of GeoJSON plans: make bench PLANS=..."; exit 2; }
	$(PYTHON) $(INSTALL) -e ".[bench]"
	$(PYTHON) tools/bench.py "$(PLANS)" $(if $(BASELINE),--baseline "$(BASELINE)") $(ARGS)

samples: run-packages .venv-4.2/ready ## Rebuild sample_scenes with the oldest Blender
	.venv-4.2/bin/python -m sample_scenes.source.make

environments: .venv/ready .venv-4.2/ready .venv-5.2/ready

blender: test-packages ## Install Blender 4.3 in the cache folder, if there is no 4.2 or later
	"$$(tools/find_python.sh 3.11)" -m tools.real_blender

run-packages test-packages:
	@tools/system_packages.sh $(@:-packages=)

# $(call environment,Python version,what to install)
define environment
	python="$$(tools/find_python.sh $(1))" && "$$python" -m venv $(@D)
	$(@D)/bin/python $(INSTALL) $(2)
	touch $@
endef

.venv/ready: pyproject.toml
	$(call environment,3.11,-e ".[ifc$(COMMA)test$(COMMA)lint]" "bpy==4.5.*")

.venv-4.2/ready: pyproject.toml
	$(call environment,3.11,-e ".[test]" "bpy==4.2.0" "numpy==1.24.*")

.venv-5.2/ready: pyproject.toml
	$(call environment,3.13,-e ".[test]" "bpy==5.2.*")

COMMA := ,
