#!/usr/bin/env bash
# Background processes. Each has a stem: STEM.pid says which process it is, STEM.log what it said.

# Not XDG_RUNTIME_DIR, which goes when the ssh session ends. Homes may be shared between hosts.
run_folder=${KLANGFELD_RUN:-${XDG_STATE_HOME:-${HOME:-/var/lib}/.local/state}/klangfeld/run-$HOSTNAME}

# shellcheck disable=SC2154 # `room` is from site.sh
stem_of() { echo "$run_folder/room-$(cksum <<<"$room" | cut -d' ' -f1)-$1"; }

# Scripts that run at once take turns. Whatever outlives the script must close descriptor 9.
take_turn() {
    mkdir -p "$run_folder"
    exec 9<"$run_folder"
    flock 9
}

end_turn() { exec 9<&-; }

# Ids are reused, but never with the same start time in the same boot.
identity() {
    local stat fields
    { stat=$(<"/proc/$1/stat"); } 2>/dev/null || return
    read -ra fields <<<"${stat##*) }"
    [[ ${fields[0]} != Z ]] && echo "$1 ${fields[19]} $(</proc/sys/kernel/random/boot_id)"
}

pid_of() { cut -d' ' -f1 "$1.pid"; }
is_running() { [[ -s $1.pid && $(identity "$(pid_of "$1")") == "$(<"$1.pid")" ]]; }
has_ended() { ! is_running "$1"; }

# launch STEM COMMAND...
launch() {
    [[ ! -f $1.log ]] || mv -f "$1.log" "$1.log.old"
    : >"$1.log"
    setsid "${@:2}" </dev/null >>"$1.log" 2>&1 9<&- &
    identity $! >"$1.pid" || true
    disown
}

# within SECONDS CONDITION...
within() {
    local deadline=$((SECONDS + $1))
    until "${@:2}"; do
        ((SECONDS <= deadline)) || return 1
        sleep 0.05
    done
}

settled() { has_ended "$1" || "${@:2}"; }

# await STEM WHAT CONDITION...: fails with the end of the log, at once if the process ends.
await() {
    local seconds=${START_TIMEOUT:-20}
    if ! within "$seconds" settled "$1" "${@:3}"; then
        complain "$2 within $seconds s; $1.log ends:"
    elif has_ended "$1"; then
        complain "$2; $1.log ends:"
    else
        return 0
    fi
    tail -n 8 "$1.log" | sed 's/^/    /' >&2
    return 1
}

# halt STEM NAME
halt() {
    local signal
    if is_running "$1"; then
        for signal in TERM KILL; do
            kill -s $signal "$(pid_of "$1")" 2>/dev/null || true
            within 10 has_ended "$1" && break
        done
        is_running "$1" && die "$2 does not end"
        echo "$2: stopped"
    fi
    rm -f "$1.pid"
}

# show STEM NAME; the status is that of an init script.
show() {
    if is_running "$1"; then
        echo "$2: running, pid $(pid_of "$1")"
        return
    elif [[ -f $1.pid ]]; then
        echo "$2: died; see $1.log"
    else
        echo "$2: not running"
    fi
    return 3
}
