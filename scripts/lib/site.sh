#!/usr/bin/env bash
# What the launch scripts know of a site: its programs, its settings and its nodes.
# shellcheck disable=SC2034 # the variables are for the scripts that source this file

# These travel to other hosts with the command, if the environment sets them.
readonly SETTINGS=(USER_NAME CLUSTER_NODES SSH_FLAGS REMOTE_BIN REMOTE_ROOM START_TIMEOUT
    CWONDER_START CWONDER_PING CWONDER_FLAGS TWONDER_FLAGS AUTOCONNECT
    JACK_DRIVER JACK_DEVICE JACK_SAMPLERATE JACK_BLOCKSIZE JACK_INPUTS JACK_OUTPUTS JACK_PORTS
    JACK_FLAGS JACK_DRIVER_FLAGS NETJACK NETJACK_PORT NETJACK_LATENCY NETJACK_ADAPTER)

all_local=false
overrides=()
nodes=()
declare -A host_of speakers_of

complain() { echo "${0##*/}: $*" >&2; }
die() { complain "$@" && exit 1; }
is_on() { [[ ${1,,} =~ ^(1|yes|true|on)$ ]]; }

# shellcheck disable=SC2154 # `here` is the folder of the script
program() {
    local folder
    for folder in "$here" ${KLANGFELD_BUILD:+"$KLANGFELD_BUILD/bin"} "$here/../build/bin"; do
        [[ -f $folder/$1 && -x $folder/$1 ]] && realpath "$folder/$1" && return
    done
    type -P "$1" || die "cannot find $1: build it, or set KLANGFELD_BUILD"
}

# The file is shell code, so it runs in a shell of its own and only known keys come back.
read_settings() {
    local key assignments
    for key in "${SETTINGS[@]}" CWONDER_IP CWONDER_PORT; do
        [[ ! -v $key ]] || overrides+=("$key=${!key}")
    done
    if [[ -f $1 ]]; then
        # shellcheck disable=SC2016
        assignments=$("$BASH" -c '"$BASH" -n "$0" || exit; source "$0" >&2
            for key; do [[ ! -v $key ]] || printf "%s=%q\n" "$key" "${!key}"; done' \
            "$1" "${SETTINGS[@]}") || die "cannot read $1"
        eval "$assignments"
    fi
    for key in "${overrides[@]}"; do declare -g "$key"; done
    for key in START_TIMEOUT JACK_{SAMPLERATE,BLOCKSIZE,INPUTS,OUTPUTS,PORTS} NETJACK_{PORT,LATENCY}; do
        [[ ${!key:-} =~ ^(0|[1-9][0-9]*)?$ ]] || die "$key: expected a whole number, not \"${!key}\""
    done
}

open_room() {
    local tool listing kind name host count
    room=$(realpath -e -- "$1" 2>/dev/null) || die "$1: no such file or folder"
    if [[ -d $room ]]; then
        read_settings "$room/cluster.conf"
    else
        read_settings "${room%/*}/cluster.conf"
    fi
    tool=$(program klangfeld) && listing=$("$tool" room nodes "$room") || exit 1
    read -r kind controller_host controller_port sources <<<"$listing"
    while read -r kind name host count; do
        [[ $kind == node ]] || continue
        [[ $count =~ ^[0-9]+$ && $name != */* ]] || die "a node's name or host has a space or slash"
        nodes+=("$name")
        host_of[$name]=$host speakers_of[$name]=$count
    done <<<"$listing"
    controller_host=${CWONDER_IP:-$controller_host} controller_port=${CWONDER_PORT:-$controller_port}
    if $all_local; then
        controller_host=127.0.0.1 NETJACK=no
        for name in "${nodes[@]}"; do host_of[$name]=127.0.0.1; done
    fi
}

is_local() {
    local address own
    [[ $1 =~ ^(localhost|127\.[0-9.]+)$ || $1 == "$HOSTNAME" || $1 == "${HOSTNAME%%.*}" ]] && return
    own=" $(hostname -I) "
    if [[ $1 =~ ^[0-9.]+$ ]]; then
        [[ $own == *" $1 "* ]]
        return
    fi
    while read -r address _; do
        [[ $address == 127.* || $own == *" $address "* ]] && return
    done < <(getent ahostsv4 "$1")
    return 1
}

# The hosts of the given nodes, each once.
hosts_of() {
    local name
    for name; do echo "${host_of[$name]}"; done | awk '!seen[$0]++'
}

nodes_on() {
    local name
    for name in "${nodes[@]}"; do [[ ${host_of[$name]} != "$1" ]] || echo "$name"; done
}

local_nodes() {
    local host
    for host in $(hosts_of "${nodes[@]}"); do ! is_local "$host" || nodes_on "$host"; done
}

count_speakers() {
    local name sum=0
    for name; do ((sum += speakers_of[$name])) || true; done
    echo "$sum"
}
