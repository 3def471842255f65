# shellcheck shell=bash
# Bash completion for bdpo2-par. Where it offers nothing, bash completes file names.

_bdpo2_par() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} options words=""
  # Bash cuts --preset=paper into three words.
  if [[ $current == = ]]; then
    current=""
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  case ${COMP_WORDS[1]} in
    validate) options="--json --state-after" ;;
    deorder) options="--deorder --format" ;;
    *) options="--time-limit --target-cost --stall-limit --threads --memory-limit --output --also --stats --report
      --repair --closest --keep --plan-format --keep-all --lab --lab-single --quiet --verbose
      --seed --work-limit --preset --moves --deorder --restart --subplanners --windowing --ranking --bandit" ;;
  esac
  case $previous in
    --preset) words="default paper" ;;
    --deorder) words="none step block" ;;
    --restart) words="delayed immediate" ;;
    --plan-format) words="pddl json" ;;
    --format) words="json dot" ;;
    --moves | --subplanners | --windowing | --ranking | --bandit)
      # The help lists the names in braces.
      words=$("$1" --help | tr -d '\n' | sed -E "s/.*  $previous [^{]*\{([^}]*)\}.*/\1/; s/,/ /g")
      ;;
    *) [[ $current == -* ]] && words="$options --help --version" ;;
  esac
  # In a list, only the name after the last comma is completed.
  local last=${current##*,}
  mapfile -t COMPREPLY < <(compgen -P "${current%"$last"}" -W "$words" -- "$last")
  if ((COMP_CWORD == 1)) && [[ $current != -* ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -W "validate deorder" -- "$current")
  fi
}

complete -o default -F _bdpo2_par bdpo2-par
