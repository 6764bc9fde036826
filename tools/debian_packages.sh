# shellcheck shell=bash
# Sourced by tools/bazelw, tools/lint/run and .ci/wheel.

is_installed() {
  [[ "$(dpkg-query -W -f='${db:Status-Status}\n' "$1" 2>/dev/null)" == installed* ]]
}

# Installs those of the named Debian packages that are missing, saying which.
# Everything goes to stderr, since stdout may be carrying a program's JSON.
install_missing_packages() {
  local package missing=() as_root=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  echo "These Debian packages are missing: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Install them as root, then try again: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing them with apt-get." >&2
  "${as_root[@]}" apt-get update -qq >&2 ||
    echo "apt-get update failed; trying the package lists as they are." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}
