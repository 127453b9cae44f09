#!/usr/bin/env bash
# The host's JACK server, and NetJACK2. Functions that take NODE... want all nodes of the host.
# shellcheck disable=SC2154 # from site.sh and process.sh

export JACK_NO_START_SERVER=1
export JACK_NO_AUDIO_RESERVATION=${JACK_NO_AUDIO_RESERVATION-1} # it needs a desktop's D-Bus
jack_name=${JACK_DEFAULT_SERVER:-default}
jack_stem=$run_folder/jack-$jack_name

# Two clients of one name that open at once take each other's socket, whatever the server.
# A client can also hang if it closes just as another opens; that must not pass for a dead server.
jack_tool() {
    local lock=/tmp/klangfeld-$1.lock timed_out=124 said status
    mkdir -p "$lock"
    for _ in 1 2 3; do
        status=0
        said=$(flock "$lock" timeout 5 "$@" 2>/dev/null 9<&-) || status=$?
        ((status == timed_out)) || break
    done
    echo "$said"
    return $status
}

jack_is_up() { jack_tool jack_lsp >/dev/null; }
has_port() { grep -qxF -- "$1" <<<"$(jack_tool jack_lsp)"; }

is_net_master() { is_on "${NETJACK:-}" && is_local "$controller_host"; }
is_net_follower() { is_on "${NETJACK:-}" && ! is_local "$controller_host"; }

# Sets `jack_command` for NODE...
plan_jack() {
    local driver=${JACK_DRIVER:-alsa} outputs ports flags driver_flags
    outputs=$(count_speakers "$@")
    # Each loudspeaker has a port at its renderer, at the card, and at a recorder or monitor.
    ports=$((($# + 1) * sources + 3 * outputs + ${JACK_INPUTS:-0} + ${JACK_OUTPUTS:-0} + 256))
    if is_net_master; then
        outputs=$(count_speakers "${nodes[@]}")
        ports=$((ports + ${#nodes[@]} * sources + 2 * outputs))
    fi
    ports=${JACK_PORTS:-$((ports < 2048 ? 2048 : ports > 4096 ? 4096 : ports))}
    read -ra flags <<<"${JACK_FLAGS:-}"
    read -ra driver_flags <<<"${JACK_DRIVER_FLAGS:-}"
    jack_command=(jackd -n "$jack_name" -p "$ports" "${flags[@]}")
    if is_net_follower; then
        [[ -z ${NETJACK_ADAPTER:-} ]] || outputs=0
        jack_command+=(-d net -a "$(controller_address)" -p "${NETJACK_PORT:-19000}"
            -n "net-${host_of[$1]}" -l "${NETJACK_LATENCY:-2}" -C "$sources" -P "$outputs" -i 0 -o 0)
        return
    fi
    jack_command+=(-d "$driver" -r "${JACK_SAMPLERATE:-48000}" -p "${JACK_BLOCKSIZE:-256}")
    if [[ $driver == dummy ]]; then
        local inputs=${JACK_INPUTS:-$sources}
        outputs=${JACK_OUTPUTS:-$outputs}
        # A driver has room for 256 ports each way.
        jack_command+=(-C $((inputs > 255 ? 255 : inputs)) -P $((outputs > 255 ? 255 : outputs)))
    else
        jack_command+=(${JACK_DEVICE:+-d "$JACK_DEVICE"} ${JACK_INPUTS:+-i "$JACK_INPUTS"}
            ${JACK_OUTPUTS:+-o "$JACK_OUTPUTS"})
    fi
    jack_command+=("${driver_flags[@]}")
}

# NetJACK2 takes no names.
controller_address() {
    if [[ $controller_host =~ ^[0-9.]+$ ]]; then
        echo "$controller_host"
    else
        getent ahostsv4 "$controller_host" | awk 'NR == 1 { print $1 }'
    fi
}

# load_module NAME ARGUMENTS
load_module() {
    local said
    said=$(timeout 10 jack_load "$1" -i "$2" 2>&1 9<&-) && return
    complain "JACK did not load $1, or has it already: ${said##*$'\n'}"
    return 1
}

load_modules() {
    if is_net_master; then
        load_module netmanager "-a $(controller_address) -p ${NETJACK_PORT:-19000} -s"
    elif is_net_follower && [[ -n ${NETJACK_ADAPTER:-} ]]; then
        load_module audioadapter "$NETJACK_ADAPTER"
    fi
}

# Starts a server for NODE... unless there is one.
need_jack() {
    if jack_is_up; then
        is_running "$jack_stem" || load_modules || true
        return
    fi
    halt "$jack_stem" JACK
    plan_jack "$@"
    launch "$jack_stem" "${jack_command[@]}"
    if ! await "$jack_stem" "JACK did not come up" jack_is_up || ! load_modules; then
        halt "$jack_stem" JACK
        return 1
    fi
    echo "JACK: started"
}

# Notes that the process of a stem needs the server, which other rooms may share.
hold_jack() {
    mkdir -p "$jack_stem.users"
    cp "$1.pid" "$jack_stem.users/${1##*/}.pid"
}

release_jack() {
    local user
    for user in "$jack_stem.users"/*.pid; do
        is_running "${user%.pid}" && return
        rm -f "$user"
    done
    halt "$jack_stem" JACK
}

# For systemd: becomes the server for NODE..., and reports when it answers.
run_jack() {
    plan_jack "$@"
    {
        if within "${START_TIMEOUT:-20}" jack_is_up && load_modules; then
            [[ -z ${NOTIFY_SOCKET:-} ]] || systemd-notify --ready
        else
            kill $$
        fi
    } &
    exec env -u NOTIFY_SOCKET "${jack_command[@]}" # or it would report before its modules are in
}

# On the master: the card's inputs go to each host, and what returns goes to the card's outputs.
# Those of the master's own nodes come first, then each host's in the room's order.
connect_followers() {
    local host names first count n listing failed=0
    mapfile -t names < <(local_nodes)
    first=$(count_speakers "${names[@]}")
    for host in $(hosts_of "${nodes[@]}"); do
        is_local "$host" && continue
        mapfile -t names < <(nodes_on "$host")
        count=$(count_speakers "${names[@]}")
        if has_port "net-$host:to_slave_1"; then
            listing=$(jack_tool jack_lsp -c)
            for ((n = 1; n <= sources; n++)); do
                connect_once "system:capture_$n" "net-$host:to_slave_$n" || failed=1
            done
            for ((n = 1; n <= count; n++)); do
                connect_once "net-$host:from_slave_$n" "system:playback_$((first + n))" || failed=1
            done
            echo "NetJACK2: $host is connected"
        else
            complain "NetJACK2: $host has not joined"
        fi
        first=$((first + count))
    done
    return $failed
}

# Skips ports that `listing` lacks, and a network port that is connected already.
connect_once() {
    local lines=$'\n'$listing$'\n' net=$1
    [[ $net == net-* ]] || net=$2
    [[ $lines == *$'\n'$1$'\n'* && $lines == *$'\n'$2$'\n'* && $lines != *$'\n'$net$'\n '* ]] ||
        return 0
    jack_tool jack_connect "$1" "$2" || { complain "cannot connect $1 to $2" && false; }
}
