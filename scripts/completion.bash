#!/usr/bin/env bash
# Completion for all of Klangfeld's programs. It reads their --help, so it knows nothing itself.

# Both take a help text.
_klangfeld_commands() { sed -nE '/^Example/q; s/^  ([a-z][a-z-]*)  .*/\1/p' <<<"$1"; }
_klangfeld_flags() { sed -nE '/^Example/q; s/^  (-., |    )(--[a-z0-9-]+).*/\2/p' <<<"$1"; }

_klangfeld() {
    local command=("${1/#\~\//$HOME/}") current=$2 help word choices
    COMPREPLY=()
    help=$("${command[@]}" --help 2>/dev/null) || return 0
    # Only words that the help lists as commands are passed on, so nothing is ever carried out.
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if [[ -n $word ]] && _klangfeld_commands "$help" | grep -qxF -- "$word"; then
            command+=("$word")
            help=$("${command[@]}" --help 2>/dev/null)
        fi
    done
    if [[ $current == -* ]]; then
        choices=$(_klangfeld_flags "$help")
    else
        choices=$(_klangfeld_commands "$help")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}

# Where nothing fits, the shell offers files.
complete -o default -F _klangfeld cwonder twonder klangfeld klangfeld-{cluster,controller,node}
