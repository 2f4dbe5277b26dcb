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
    --syntax:*) choices='lnf lambda letters de-bruijn blc blc8 ulamb lazy-k' ;;
    --io:*) choices='bits bytes numerals lazy-k none' ;;
    --emit:*) choices='lambda de-bruijn blc blc8 ski lazy-k' ;;
    --abstraction:*) choices='plain turner kiselyov' ;;
    --engine:*) choices='plain fused' ;;
    *:-*) choices=$("$1" --help | grep -oE -- '--[a-z][a-z-]+' | sort -u) ;;
    *) return ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _lnf lnf
