# shellcheck shell=bash
# Sourced after common.sh. Fetches sources, and the libraries of another processor, from the
# system's own package archive into $cache. It installs nothing, and needs no root.

# private_apt STATE ARCHITECTURE ARGUMENT...: apt-get, on a system of no packages in folder STATE.
private_apt() {
  mkdir -p "$1"/{lists,archives}/partial
  touch "$1/status"
  apt-get -qq -o "Dir::State=$1" -o "Dir::State::Status=$1/status" -o "Dir::Cache=$1" \
    -o "APT::Architecture=$2" -o "APT::Architectures=$2" -o "APT::Sandbox::User=$(id -un)" \
    -o Acquire::Languages=none "${@:3}" >&2 </dev/null
}

# fetch_sources FOLDER PACKAGE...: unpacks the source of each binary package as FOLDER/PACKAGE.
fetch_sources() {
  local folder=$1 state=$1/apt list package missing=()
  for package in "${@:2}"; do
    [[ -d $folder/$package ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  need package
  local release
  release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  echo "Fetching the sources of ${missing[*]}" >&2
  mkdir -p "$state/sources"
  for list in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
    [[ ! -f $list ]] ||
      sed -E '/^deb-src /d; s/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$list" >"$state/sources/${list##*/}"
  done
  local apt=(private_apt "$state" "$(dpkg --print-architecture)"
    -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$state/sources")
  # An archive that has no sources, or does not answer, matters only if a package is then missing.
  "${apt[@]}" update 2>/dev/null || true
  for package in "${missing[@]}"; do
    rm -rf "$state/download"
    mkdir "$state/download"
    # A mirror may lack the source of an update. The release's own will then do.
    (cd "$state/download" && "${apt[@]}" source --download-only "$package" 2>/dev/null) ||
      (cd "$state/download" && rm -f ./* && "${apt[@]}" source --download-only "$package/$release")
    dpkg-source --no-copy --extract "$state/download"/*.dsc "$state/download/tree" >/dev/null 2>&1
    mv "$state/download/tree" "$folder/$package"
  done
  rm -rf "$state"
}

# fetch_libraries FOLDER ARCHITECTURE PACKAGE...: unpacks them and all they need, as a sysroot.
fetch_libraries() {
  local folder=$1 state=$1/apt package
  [[ $(cat "$folder/packages" 2>/dev/null) != "${*:3}" ]] || return 0
  echo "Fetching the libraries for $2" >&2
  private_apt "$state" "$2" update 2>/dev/null || true
  private_apt "$state" "$2" install --download-only --no-install-recommends "${@:3}"
  for package in "$state"/archives/*.deb; do
    dpkg-deb --extract "$package" "$folder"
  done
  rm -rf "$state"
  echo "${*:3}" >"$folder/packages"
}
