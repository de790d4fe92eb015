# `make help` lists the targets. docs/building.md says more about each.

export PATH := $(PATH):$(or $(CARGO_HOME),$(HOME)/.cargo)/bin

# One target directory serves cargo, R CMD INSTALL, R CMD build and R CMD check, so that the
# dependencies compile once per checkout.
override CARGO_TARGET_DIR := $(abspath $(or $(CARGO_TARGET_DIR),src/rust/target))
export CARGO_TARGET_DIR

# All that the targets write goes under _build. Only `make install` touches your own R library.
LIBRARY := _build/library
WITH_LIBRARY := R_LIBS="$(CURDIR)/$(LIBRARY)$(if $(R_LIBS),:$(R_LIBS))"
INSTALL_PRIVATELY := mkdir -p $(LIBRARY) && R CMD INSTALL --clean --library=$(LIBRARY) .

# conda-forge's R, glmnet and tidymodels go here. `make bench CURRENT_ENV=` uses your own R instead.
CURRENT_ENV ?= _build/current/env
WITH_CURRENT := sh tools/current.sh "$(CURRENT_ENV)"
BENCH := Rscript inst/bench/run.R $(OPTIONS) $(ROWS)
WITH_ADELIE := PATH="$(CURDIR)/_build/python/bin:$$PATH"

.PHONY: help demo test install bench bench-large prediction structure docs dist dist-check clean
.PHONY: current-check slurm-check debian13-check arm-check windows-check

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "make %-15s %s\n", $$1, $$2 }' Makefile

demo: ## Fit, tune and predict on BloodBrain, and save the plots in _build/demo
	@sh tools/setup.sh demo
	$(INSTALL_PRIVATELY)
	$(WITH_LIBRARY) Rscript tools/demo.R _build/demo

test: ## Run every check: formatting, lints, the Rust tests and R CMD check
	@sh tools/setup.sh test
	@bash tools/test.sh

install: ## Install the package into your R library
	@sh tools/setup.sh install
	Rscript tools/install.R

bench: ## Time sglig beside its peers; ROWS="tuning glmnet/B" selects, OPTIONS=--help explains
ifneq ($(and $(CURRENT_ENV),$(shell command -v micromamba)),)
	@sh tools/setup.sh bench --conda
	$(WITH_ADELIE) $(WITH_CURRENT) $(BENCH)
else
	@sh tools/setup.sh bench
	$(INSTALL_PRIVATELY)
	$(WITH_ADELIE) $(WITH_LIBRARY) $(BENCH)
endif

bench-large: ## Time file-backed x and large graph estimates; ROWS="bytes doubles" selects
	@sh tools/setup.sh bench-large
	$(INSTALL_PRIVATELY)
	$(WITH_LIBRARY) Rscript inst/bench/large.R $(ROWS)

prediction: ## Compare test loss and tuning time with glmnet; SETS=folder, OPTIONS=--save
	@sh tools/setup.sh prediction
	$(INSTALL_PRIVATELY)
	$(WITH_LIBRARY) Rscript inst/prediction/run.R $(OPTIONS) $(SETS)

structure: ## The same with a given graph or groups, and model size; SETS=folder, OPTIONS=--save
	@sh tools/setup.sh prediction
	$(INSTALL_PRIVATELY)
	$(WITH_LIBRARY) Rscript inst/prediction/structure.R $(OPTIONS) $(SETS)

docs: ## Regenerate man/ and NAMESPACE from the roxygen comments
	@sh tools/setup.sh docs
	Rscript tools/document.R

dist: ## Build the release tarball, with its Rust crates inside, in _build/dist
	@sh tools/setup.sh dist
	sh tools/dist.sh

dist-check: dist ## Run R CMD check --as-cran on the release tarball
	@sh tools/setup.sh dist-check
	cd _build/dist && _R_CHECK_FORCE_SUGGESTS_=false R CMD check --as-cran --no-manual sglig_*.tar.gz
	@! grep '^Status:.*WARNING' _build/dist/sglig.Rcheck/00check.log

current-check: ## Run the R tests on conda-forge's R, glmnet and tidymodels; needs micromamba
	@sh tools/setup.sh current-check --conda
	NOT_CRAN=true $(WITH_CURRENT) Rscript -e 'setwd("tests"); source("testthat.R")'

slurm-check: ## Start a Slurm on the loopback address, and compare its results with local ones
	@sh tools/setup.sh slurm-check
	$(INSTALL_PRIVATELY)
	$(WITH_LIBRARY) sh tools/slurm.sh Rscript tools/check-slurm.R

debian13-check: dist ## Check the release tarball --as-cran with Debian 13's R and Rust
	@sh tools/setup.sh debian13
	sh tools/debian13.sh cran

arm-check: ## Run the core's tests for aarch64, under qemu
	@sh tools/setup.sh debian13
	sh tools/debian13.sh arm

windows-check: ## Compile the Rust code for Windows
	@sh tools/setup.sh debian13
	sh tools/debian13.sh windows

clean: ## Remove all that the targets made
	sh cleanup
	rm -rf _build src/rust/target
