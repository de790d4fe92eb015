#!/bin/sh
# Installs what a make target needs and this machine lacks: `sh tools/setup.sh TARGET`.
# Where there is no apt, it says what to install instead. With --conda after TARGET, it leaves R and
# its packages to current.sh. With --debian-names or --conda-names for TARGET, it lists the R
# packages that the tests use, as Debian or conda-forge has them.
set -eu

# The R packages under one field of DESCRIPTION.
described() {
  awk -v field="$1:" '/^[^ ]/ { inside = ($1 == field); next } inside { print $1 }' DESCRIPTION |
    tr -d ,
}

# Debian 12 lacks these suggested packages. Every check passes without them.
optional='dials|parsnip|rsample|tune'
# Debian names these r-bioc-*, and R installs them with BiocManager.
bioconductor='DelayedArray|graph|SummarizedExperiment'
suggested=$(described Suggests | grep -vxE "$optional")

debian_names() {
  sed -E "s/^/r-cran-/; s/^r-cran-($bioconductor)$/r-bioc-\1/" | tr '[:upper:]' '[:lower:]'
}

# conda-forge lacks Bioconductor and future.batchtools, so their tests are skipped there.
conda_names() {
  grep -vxE "$bioconductor|future.batchtools" | sed 's/^/r-/' | tr '[:upper:]' '[:lower:]'
}

not_in_base_r() {
  printf '%s\n' "$@" | grep -vxE 'graphics|grDevices|methods|parallel|stats|tools|utils'
}

programs="Rscript cc"
r_packages=$(described Imports)
case $1 in
  install | current-check) ;;
  demo) r_packages="$r_packages caret" ;;
  docs) r_packages="$r_packages roxygen2" ;;
  bench) r_packages="$r_packages callr caret glmnet huge knitr survival" ;;
  test) r_packages="$r_packages $suggested lintr" programs="$programs pandoc qpdf" ;;
  dist) r_packages="$r_packages $suggested jsonlite" programs="$programs pandoc qpdf xz" ;;
  dist-check) programs=checkbashisms ;;
  prediction) r_packages="$r_packages glmnet knitr survival" ;;
  bench-large) r_packages="$r_packages bigmemory callr" ;;
  slurm-check)
    r_packages="$r_packages bigmemory future.batchtools testthat"
    programs="$programs ip munged slurmctld slurmd"
    ;;
  debian13) programs=debootstrap ;;
  --debian-names) not_in_base_r $r_packages $suggested | debian_names && exit ;;
  --conda-names) not_in_base_r $r_packages $(described Suggests) | conda_names && exit ;;
  *) echo "There is no set-up for '$1'." >&2 && exit 2 ;;
esac
[ "${2:-}" != --conda ] || programs=cc r_packages=

have() {
  command -v "$1" > /dev/null
}

missing_programs() {
  for program in $programs; do
    have "$program" || echo "$program"
  done
}

missing_r_packages() {
  [ -n "$r_packages" ] || return 0
  if have Rscript; then
    Rscript -e 'writeLines(setdiff(commandArgs(TRUE), .packages(TRUE)))' $r_packages
  else
    not_in_base_r $r_packages
  fi
}

missing_debian_packages() {
  missing_programs | sed 's/^Rscript$/r-base-dev/; s/^cc$/build-essential/
    s/^xz$/xz-utils/; s/^checkbashisms$/devscripts/
    s/^ip$/iproute2/; s/^munged$/munge/; s/^slurm.*/slurm-wlm/'
  missing_r_packages | debian_names
}

apt_install() {
  have apt-get || return 1
  as_root=
  if [ "$(id -u)" -ne 0 ]; then
    have sudo || return 1
    as_root=sudo
  fi
  echo "Installing" "$@"
  # One unreachable source fails the update, though the others may have all that is needed.
  $as_root apt-get update -qq || true
  $as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=600 "$@"
}

stop_if_anything_is_missing() {
  lacking_programs=$(missing_programs | sed 's/^Rscript$/R/' | xargs)
  lacking_packages=$(missing_r_packages | sed 's/.*/"&"/' | paste -s -d , - | sed 's/,/, /g')
  [ -n "$lacking_programs$lacking_packages" ] || return 0
  echo "Install these, then run 'make $1' again."
  [ -z "$lacking_programs" ] || echo "  With your system's package manager: $lacking_programs"
  installer=install.packages
  if missing_r_packages | grep -qxE "$bioconductor"; then installer=BiocManager::install; fi
  [ -z "$lacking_packages" ] || echo "  In R: $installer(c($lacking_packages))"
  exit 1
}

# $1 is the cargo subcommand, $2 rustup's name for it and $3 Debian's.
need_cargo_command() {
  cargo "$1" --version > /dev/null 2>&1 && return 0
  if have rustup; then rustup component add "$2"; else apt_install "$3"; fi && return 0
  echo "Install $2 for your Rust toolchain, then run 'make test' again." >&2
  exit 1
}

install_adelie() {
  python3 -c 'import ensurepip' 2> /dev/null || apt_install python3-venv || return 1
  python3 -m venv _build/python && _build/python/bin/pip install --quiet adelie
}

sh tools/check-rust.sh > /dev/null

wanted=$(missing_debian_packages)
if [ -n "$wanted" ]; then
  apt_install $wanted || true
  stop_if_anything_is_missing "$1" >&2
fi

case $1 in
  test)
    need_cargo_command fmt rustfmt rustfmt
    need_cargo_command clippy clippy rust-clippy
    ;;
  bench)
    env PATH="$PWD/_build/python/bin:$PATH" python3 -c 'import adelie' 2> /dev/null ||
      install_adelie || echo "Could not install adelie with pip: its rows will be skipped." >&2
    ;;
esac
