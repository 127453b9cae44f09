#!/usr/bin/env bash
# The launch scripts' command line, with help in the form that the programs have. A script sets
# `summary`, `operands`, and `commands` to lines of a name and its help.
# shellcheck disable=SC2034,SC2154 # the variables are shared with the script

refuse() {
    complain "$@"
    echo "Try '${0##*/} --help'." >&2
    exit 2
}

command_help() {
    local line
    for line in "${commands[@]}"; do
        [[ ${line%% *} != "$1" ]] || { echo "${line#* }" && return; }
    done
    return 1
}

print_help() {
    local line
    echo "Usage: ${0##*/} ${action:-COMMAND} [OPTION]... $operands"
    if [[ -n $action ]]; then
        line=$(command_help "$action")
        printf '%s.\n\n' "${line^}"
    else
        printf '%s\n\n' "$summary"
        for line in "${commands[@]}"; do printf '  %-12s %s\n' "${line%% *}" "${line#* }"; done
        echo
    fi
    cat <<END
      --local    take every host to be this machine, and bind to 127.0.0.1
  -h, --help     show this help
      --version  show the version

ROOM is a room.xml or a WONDER folder; settings come from its cluster.conf and the environment.

Example:
  ${0##*/} ${action:-start} --local config/lab${example_operands:+ $example_operands}
END
}

print_version() {
    local tool version
    tool=$(program klangfeld)
    version=$("$tool" --version)
    echo "${0##*/} ${version##* }"
}

# Sets `action`, `all_local`, and `given` to the operands, of which there is at least the room.
read_command_line() {
    action='' given=()
    while (($#)); do
        case $1 in
        -h | --help) print_help; exit ;;
        --version) print_version; exit ;;
        --local) all_local=true ;;
        --) given+=("${@:2}") && break ;;
        -?*) refuse "unknown option $1" ;;
        *)
            if [[ -n $action ]]; then
                given+=("$1")
            else
                command_help "$1" >/dev/null || refuse "unknown command $1"
                action=$1
            fi
            ;;
        esac
        shift
    done
    [[ -n $action ]] || refuse "expected a command, such as start"
    ((${#given[@]})) || refuse "expected $operands"
    [[ ${#given[@]} == 1 || $operands == *...* ]] || refuse "unexpected argument '${given[1]}'"
}
