# shellcheck shell=bash
# Bash completion for lnf. The flags are read from `lnf --help`.

_lnf() {
  local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} choices
  # Bash splits --mode=lambda into three words.
  if [[ $word == = ]]; then
    word=
  elif [[ $flag == = ]]; then
    flag=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  case $flag:$word in
    --mode:*) choices='nf lnf members lambda compiled' ;;
    --engine:*) choices='plain fused' ;;
    *:-*) choices=$("$1" --help | grep -oE -- '--[a-z][a-z-]+' | sort -u) ;;
    *) return ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _lnf lnf
