# shellcheck shell=bash
# Sourced after common.sh. Puts Emscripten and its Node on the PATH, and installs them from
# conda-forge if need be: Debian 12 has a release that is too old for C++20.

use_emscripten() {
  local version=4.0.9 installer
  local folder=${cache%/*}/emscripten-$version
  if [[ ! -x $folder/bin/emcc ]]; then
    # One that the user has installed will do.
    [[ $(emcc -dumpversion 2>/dev/null) != [4-9].* ]] || return 0
    if ! installer=$(type -P micromamba mamba conda | head -n 1) && [[ -z $installer ]]; then
      echo "The playground needs Emscripten 4. Put its emcc on the PATH, or else micromamba," >&2
      echo "mamba or conda, with which this command installs it." >&2
      return 1
    fi
    echo "Installing Emscripten $version in $folder" >&2
    "$installer" create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge \
      "emscripten=$version" >&2 </dev/null
  fi
  PATH=$folder/bin:$PATH
}

use_emscripten
