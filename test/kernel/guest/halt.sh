# thermanagerd halts a guest that has no Node. With HANG set, something never stops after the daemon has been stopped.
grep -q thermlab_guest=1 /proc/cmdline || exit 1

cp /guest/lab.xml /etc/thermanager.xml
chmod go-w /etc /etc/thermanager.xml
if [ -n "$HANG" ]; then
  echo '::shutdown:/bin/sh /guest/hang.sh' >>/etc/inittab
  kill -HUP 1
  set -- --halt-deadline 8s
fi
insmod /thermlab.ko temp=112000
echo HALT EXPECTED
thermanagerd /etc/thermanager.xml "$@" &
# Not by name: busybox's killall goes by the program's file too, and so would end the backup timer.
echo "kill -TERM $!" >/etc/stop-daemon
sleep 120
