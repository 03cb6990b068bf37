# Bash completion for the five programs. Commands, kinds and options come from their --help.

# The first words of the items under a heading of the help.
_bladerow_items() {
  local heading=$1
  shift
  "$@" --help 2>/dev/null | sed -En "/^$heading:/,/^\$/s/^  (-[a-z], )?([a-z-]+).*/\2/p"
}

_bladerow() {
  local program=${1/#\~\//$HOME/} word=$2 previous=$3 command=() words=
  [[ $program == *bladerow && $COMP_CWORD -gt 1 ]] && command=("${COMP_WORDS[1]}")
  case $previous in
    --of) words="design boundary nodes" ;;
    --reference) words="differences tangent" ;;
    init) [[ $COMP_CWORD == 2 ]] && words=$(_bladerow_items Kinds "$program" init) ;;
  esac
  if [[ $word == -* ]]; then
    words=$(_bladerow_items Options "$program" "${command[@]}")
  elif [[ $COMP_CWORD == 1 ]]; then
    words=$(_bladerow_items Commands "$program")
  fi
  # Without a match, bash offers files.
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _bladerow bladerow bladerow-geom bladerow-flow bladerow-adjoint bladerow-meshdef
