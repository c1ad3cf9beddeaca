# thermanagerd in a tree that is laid out as a phone's: no /bin, /etc or /run, a /proc with hidepid, and the environment
# that Android's init gives a service. Android's own programs are stand-ins.
grep -q thermlab_guest=1 /proc/cmdline || exit 1

mkdir -m 755 /phone && cd /phone
mkdir -p -m 755 system/bin vendor vendor/bin vendor/etc dev/log dev/__properties__ proc sys
mount -t proc -o hidepid=2 proc proc
mount -t sysfs sysfs sys
mknod dev/null c 1 3
touch dev/log/main
cp /bin/busybox system/bin/sh
cp /bin/thermanagerd vendor/bin/thermanager
sed 's|type="exec">.*</resource>|type="intent">lab.HEAT</resource>|' /guest/lab.xml >vendor/etc/thermanager.xml
# Like the real one of old, "am" has no "#!". The real "setprop" of old succeeds even when init refuses it.
echo 'echo "AM $*" >>/dev/calls' >system/bin/am
printf '#!/system/bin/sh\necho "SETPROP $*" >>/dev/calls\n' >system/bin/setprop
chmod 755 system/bin/*
insmod /thermlab.ko temp=80000

service() {
  umask 077
  exec env -i PATH=/sbin:/system/bin:/vendor/bin /bin/chroot /phone /vendor/bin/thermanager "$@" </dev/null >/dev/null 2>&1
}
cap() { cat /sys/devices/system/cpu/cpufreq/policy1/scaling_max_freq; }
await() {
  for _ in $(seq 600); do eval "$1" && return; usleep 100000; done
  echo "GAVE UP ON $1"
}
logcat() { tr '\0\3\4\5\6\7' '\nDIWEF' <dev/log/main | sed 'N;s/thermanager\n/ /;s/^/LOGCAT /' && : >dev/log/main; }

(service /vendor/etc/thermanager.xml --intervall 100)
service /vendor/etc/thermanager.xml &
await 'grep -qa "fan = 200" dev/log/main && [ $(cap) = 1000000 ] && grep -qs AM dev/calls'
echo "STATE:" $(ls dev/thermanager)
kill -KILL $! && wait
(service restore)
await '[ $(cap) = 1800000 ]'
echo "RESTORED CAP $(cap)"
logcat

echo 112000 >/sys/module/thermlab/parameters/temp
service /vendor/etc/thermanager.xml --halt-deadline 4s &
await 'grep -q SETPROP dev/calls'
cat dev/calls
logcat
echo "CAP BEFORE THE DEADLINE $(cap)"
sleep 120
