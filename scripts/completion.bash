# shellcheck shell=bash
# Completion for bash, and for zsh after `autoload -U bashcompinit && bashcompinit`.
# The words come from the program's own help, so they cannot go out of date.

_dormouse() {
  local word=${COMP_WORDS[COMP_CWORD]} program=${COMP_WORDS[0]} candidates candidate
  if ((COMP_CWORD == 1)); then
    candidates=$("$program" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p')
  elif [[ $word == -* ]]; then
    candidates=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^ *\(--[a-z-]*\).*/\1/p')
  fi
  COMPREPLY=()
  while read -r candidate; do
    if [[ -n $candidate && $candidate == "$word"* ]]; then COMPREPLY+=("$candidate"); fi
  done <<<"${candidates:-}"
}

complete -o default -F _dormouse dormouse
