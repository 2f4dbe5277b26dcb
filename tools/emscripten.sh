# shellcheck shell=bash
# Sourced after common.sh. Puts Emscripten and its Node on the PATH, and installs them from
# conda-forge if need be: Debian 12 has a release that is too old for C++20.

# from_conda NAME VERSION: installs the package in a folder of its own, and prints the folder.
from_conda() {
  # shellcheck disable=SC2154
  local installer said folder=${cache%/*}/$1-$2
  if [[ ! -e $folder/installed ]]; then
    installer=$(type -P micromamba mamba conda | head -n 1) || true
    if [[ -z $installer ]]; then
      echo "The playground needs Emscripten 4. Put its emcc on the PATH, or else micromamba," >&2
      echo "mamba or conda, with which this command installs it." >&2
      return 1
    fi
    echo "Installing $1 $2 in $folder" >&2
    rm -rf "$folder"
    # With --quiet it would not say why it failed.
    if ! said=$("$installer" create --yes --prefix "$folder" --override-channels --channel conda-forge \
      "$1=$2" 2>&1 </dev/null); then
      printf '%s\n' "$said" "Could not install $1 from conda-forge." >&2
      return 1
    fi
    touch "$folder/installed"
  fi
  echo "$folder"
}

# One that the user has installed will do.
if [[ $(emcc -dumpversion 2>/dev/null) != [4-9].* ]]; then
  PATH=$(from_conda emscripten 4.0.9)/bin:$PATH
  # The Binaryen that comes with it cannot lower tables of 64 bits.
  EM_BINARYEN_ROOT=$(from_conda binaryen 121)
  export EM_BINARYEN_ROOT EMCC_CFLAGS=-Wno-version-check
fi

emscripten_node() {
  command -v "$(em-config NODE_JS | tr -d "[]'")"
}
