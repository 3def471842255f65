# shellcheck shell=bash
# Set-up shared by the scripts. It leaves standard input and output to the program that runs afterwards.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=$(getconf _NPROCESSORS_ONLN)
build_packages=(g++ cmake ninja-build libtbb-dev libboost-context-dev libboost-graph-dev libcli11-dev libicu-dev
  libcadical-dev libjemalloc-dev libfmt-dev nlohmann-json3-dev catch2 python3 python3-dev pybind11-dev git)

install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu. Please make sure that you have the equivalents of: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || {
      echo "Please run as root: apt-get install ${missing[*]}"
      return 1
    }
    as_root=(sudo)
  fi
  echo "Installing missing packages: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
} >&2 </dev/null

# Builds the given targets of the release build, in build/.
build() {
  install_packages "${build_packages[@]}"
  [[ -f $root/build/build.ninja || -f $root/build/Makefile ]] || cmake -S "$root" --preset release
  cmake --build "$root/build" --parallel "$jobs" --target "$@"
} >&2 </dev/null
