# A part of the shutdown that never ends. It counts the daemons that are left, of which the backup timer is none.
trap '' TERM HUP
echo "STOP HANGS, DAEMONS LEFT: $(grep -laE 'thermanagerd?.(run|/project|/etc)' /proc/[0-9]*/cmdline | wc -l)" >/dev/console
exec sleep 3600
