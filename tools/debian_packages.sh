# shellcheck shell=bash
# Sourced by tools/bazelw, tools/lint/run, .ci and third_party/python_headers.bzl.

# Ubuntu and other Debians have dpkg too, but other versions of every package.
is_debian_12() {
  local release
  release="$(cat /etc/os-release 2>/dev/null)" || return 1
  grep -qx 'ID=debian' <<<"$release" && grep -qx 'VERSION_ID="12"' <<<"$release"
}

is_installed() {
  [[ "$(dpkg-query -W -f='${db:Status-Status}\n' "$1" 2>/dev/null)" == installed* ]]
}

# Installs those of the named Debian packages that are missing, saying which.
# Everything goes to stderr, since stdout may be carrying a program's JSON.
install_missing_packages() {
  if ! is_debian_12; then
    echo "This is not Debian 12, so it must already have the likes of: $*" >&2
    return 0
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  if (($(id -u) != 0)); then
    # pip hides what a build prints, so nobody would see what sudo was for.
    if [[ -n "${STRATOPT_PIP-}" ]] || ! command -v sudo >/dev/null; then
      echo "Packages are missing. Run this as root, then try again: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing these missing packages with apt-get: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 ||
    echo "apt-get update failed; trying the package lists as they are." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# Makes a conda-forge environment in folder $1, unless that has the program $2.
install_from_conda_forge() {
  [[ ! -x "$1/bin/$2" ]] || return 0
  if ! command -v micromamba >/dev/null; then
    echo "Install micromamba first. It is needed to get ${*:3} from conda-forge." >&2
    return 1
  fi
  micromamba create --quiet --yes --prefix "$1" --channel conda-forge "${@:3}" >&2
}
