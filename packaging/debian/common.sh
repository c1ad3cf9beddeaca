# What the maintainer scripts share. The build copies it into each, since they run while the package's files are away.
UNIT=thermanager.service
STATE=/run/thermanager

say() {
  printf '%s\n' "$@" | sed "1s/^/$DPKG_MAINTSCRIPT_PACKAGE: /; 2,\$s/^/  /" >&2
}

# With DPKG_ROOT, dpkg is filling an image, and the processes and the hardware here are not that image's.
is_live() {
  [ -z "${DPKG_ROOT:-}" ]
}

# A chroot may see the /run of a systemd that is not its own.
has_systemd() {
  is_live && [ -d /run/systemd/system ] && ! systemd-detect-virt --quiet --chroot 2>/dev/null
}

unit_property() {
  systemctl show --value --property="$1" "$UNIT" 2>/dev/null || true
}

# Whether a unit in /etc, such as the npm package's, hides that of thermanagerd. It is then not ours to touch.
has_other_unit() {
  other="${DPKG_ROOT:-}/etc/systemd/system/$UNIT"
  { [ -e "$other" ] || [ -L "$other" ]; } && ! grep -qs '^ExecStart=.*thermanagerd' "$other"
}

# A number may be reused, so a process is known by its start time too. A zombie has ended.
is_running() {
  [ "$(sed -n 's/.*) \([^Z]\)/\1/p' "/proc/$1/stat" 2>/dev/null | cut -d ' ' -f 20)" = "$2" ]
}

# Sets "owner" and "started" to the process that drives the hardware, if one does. Its claim is lock-PID-START.
find_owner() {
  for claim in "$STATE"/lock-[0-9]*-[0-9]*; do
    owner=${claim#"$STATE"/lock-}
    started=${owner#*-}
    owner=${owner%-*}
    if is_running "$owner" "$started"; then return 0; fi
  done
  return 1
}

# Whether the owner runs the program of this package, as it is now or was before an upgrade.
owner_is_ours() {
  [ "$(stat -L -c %d:%i "/proc/$owner/root" 2>/dev/null)" = "$(stat -c %d:%i /)" ] || return 1
  case "$DPKG_MAINTSCRIPT_PACKAGE" in
    thermanagerd) readlink "/proc/$owner/exe" | grep -qE '^/usr/sbin/thermanagerd( \(deleted\)|\.dpkg-.*)?$' ;;
    # Node's arguments name the script, by whichever link it was started. In postrm both have gone.
    *) tr '\0' '\n' <"/proc/$owner/cmdline" | sed -n '2,$p' | while read -r word; do
      (cd "/proc/$owner/cwd" && readlink -m -- "$word") 2>/dev/null || true
    done | grep -qx -e /usr/share/thermanager/bin/run.js -e /usr/bin/thermanager ;;
  esac
}

await_owner() {
  tenths=$(($1 * 10))
  while is_running "$owner" "$started" && [ $((tenths -= 1)) -gt 0 ]; do sleep 0.1; done
  ! is_running "$owner" "$started"
}

# Stops the owner as the unit would. Handing back to slow devices may take 25 s.
stop_owner() {
  say "Stopping process $owner, which hands the hardware back."
  kill -TERM "$owner" 2>/dev/null || true
  kill -CONT "$owner" 2>/dev/null || true
  await_owner 35 && return
  kill -KILL "$owner" 2>/dev/null || true
  await_owner 5 || true
}

# Stops this package's daemon, however that was started.
stop_own_daemon() {
  { find_owner && owner_is_ours; } || return 0
  # A unit would restart it.
  if has_systemd && [ "$owner" = "$(unit_property MainPID)" ]; then
    say "Stopping $UNIT, since its program is being removed."
    systemctl stop "$UNIT" || true
  fi
  if is_running "$owner" "$started"; then stop_owner; fi
}

# Before the program $1 is removed: stops its daemon, and restores what a crash has left.
hand_back() {
  is_live || return 0
  stop_own_daemon
  if find_owner; then
    say "Process $owner is not this package's, so it keeps running and the hardware stays with it."
    return 0
  fi
  # A service that is between two of its runs needs the record as it is.
  if has_systemd && [ "$(unit_property ActiveState)" = activating ]; then return 0; fi
  # A failure must not block the removal: a device that has gone would do so for good.
  "$1" restore || true
}

# After the program is removed. dpkg skips prerm if an upgrade was unpacked and never configured, so the daemon may
# still run. It needs no file to hand back.
finish_removal() {
  is_live || return 0
  stop_own_daemon
  if ! find_owner && grep -qsE '^  "(originals|programs)": \[$' "$STATE/state.json"; then
    say "Warning: not all of the hardware is handed back." \
      "Check the fans and frequency caps, or reboot. The original settings are in $STATE."
  fi
}
