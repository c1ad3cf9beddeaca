// SPDX-License-Identifier: GPL-2.0
/*
 * Two thermal zones. Parameters set the temperature and the error of "lab-soc", and hang "lab-case". Each zone has an
 * emul_temp, which Debian's kernels lack.
 */
#include <linux/device.h>
#include <linux/module.h>
#include <linux/thermal.h>
#include <linux/version.h>
#include <linux/wait.h>

#include "thermlab.h"

#define OLD_ZONE_API (LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0))

static bool swapped;
module_param(swapped, bool, 0444);
MODULE_PARM_DESC(swapped, "Register the zones in the other order, which changes their numbers");

static int error;
module_param(error, int, 0644);
MODULE_PARM_DESC(error, "The errno that reading lab-soc fails with, or 0");

static bool hung;
static DECLARE_WAIT_QUEUE_HEAD(hung_readers);

static int set_hung(const char *text, const struct kernel_param *param)
{
	int status = param_set_bool(text, param);

	wake_up_all(&hung_readers);
	return status;
}

static const struct kernel_param_ops hung_ops = { .set = set_hung, .get = param_get_bool };
module_param_cb(hung, &hung_ops, &hung, 0644);
MODULE_PARM_DESC(hung, "Reading lab-case blocks until this is cleared");

static struct thermal_zone_device *soc, *shell;
static int temp = 40000;

/* As a sensor's interrupt would, a new temperature makes the kernel look at the trips. */
static int set_temp(const char *text, const struct kernel_param *param)
{
	int status = param_set_int(text, param);

	if (!status && soc)
		thermal_zone_device_update(soc, THERMAL_EVENT_TEMP_SAMPLE);
	return status;
}

static const struct kernel_param_ops temp_ops = { .set = set_temp, .get = param_get_int };
module_param_cb(temp, &temp_ops, &temp, 0644);

#define CRITICAL_TEMP 125000

static int soc_emulated, shell_emulated;

/* As in __thermal_zone_get_temp(), an emulation cannot hide a critical temperature. */
static int reported(int real, int emulated)
{
	return emulated && real < CRITICAL_TEMP ? emulated : real;
}

static int read_soc(struct thermal_zone_device *zone, int *value)
{
	*value = reported(temp, soc_emulated);
	return -error;
}

/* The core holds the zone's lock meanwhile. As on a dead bus, not even SIGKILL ends the wait. */
static int read_shell(struct thermal_zone_device *zone, int *value)
{
	wait_event(hung_readers, !hung);
	*value = reported(30000, shell_emulated);
	return 0;
}

#if OLD_ZONE_API
#define thermal_zone_device(zone) (&(zone)->device)
#endif

/* As the core's own with CONFIG_THERMAL_EMULATION: write-only, 0 ends it, and the trips are looked at at once. */
static ssize_t emul_temp_store(struct device *device, struct device_attribute *attribute, const char *text,
			       size_t count)
{
	bool is_soc = soc && device == thermal_zone_device(soc);
	int value;

	if (kstrtoint(text, 10, &value))
		return -EINVAL;
	*(is_soc ? &soc_emulated : &shell_emulated) = value;
	thermal_zone_device_update(is_soc ? soc : shell, THERMAL_EVENT_UNSPECIFIED);
	return count;
}
static DEVICE_ATTR_WO(emul_temp);

static struct thermal_trip trips[] = {
	{ .type = THERMAL_TRIP_PASSIVE, .temperature = 75000, .hysteresis = 2000 },
	{ .type = THERMAL_TRIP_CRITICAL, .temperature = CRITICAL_TEMP },
};

/* The trip calls for this one state, as each trip of a Raspberry Pi 5 does. */
#define GOVERNED_STATE 2

static bool is_governed(struct thermal_cooling_device *device)
{
	return !strcmp(device->type, GOVERNED_TYPE);
}

#if OLD_ZONE_API
static int bind_cooler(struct thermal_zone_device *zone, struct thermal_cooling_device *device)
{
	if (!is_governed(device))
		return 0;
	return thermal_zone_bind_cooling_device(zone, 0, device, GOVERNED_STATE, GOVERNED_STATE,
						THERMAL_WEIGHT_DEFAULT);
}

static int unbind_cooler(struct thermal_zone_device *zone, struct thermal_cooling_device *device)
{
	return is_governed(device) ? thermal_zone_unbind_cooling_device(zone, 0, device) : 0;
}
#define BIND_OPS .bind = bind_cooler, .unbind = unbind_cooler

static int trip_type(struct thermal_zone_device *zone, int index, enum thermal_trip_type *type)
{
	*type = trips[index].type;
	return 0;
}

static int trip_temp(struct thermal_zone_device *zone, int index, int *value)
{
	*value = trips[index].temperature;
	return 0;
}
#define TRIP_OPS .get_trip_type = trip_type, .get_trip_temp = trip_temp
#else
static bool should_bind(struct thermal_zone_device *zone, const struct thermal_trip *trip,
			struct thermal_cooling_device *device, struct cooling_spec *spec)
{
	spec->lower = spec->upper = GOVERNED_STATE;
	return is_governed(device) && trip->type == THERMAL_TRIP_PASSIVE;
}
#define BIND_OPS .should_bind = should_bind
#define TRIP_OPS
#endif

static struct thermal_zone_device_ops soc_ops = { .get_temp = read_soc, BIND_OPS, TRIP_OPS };
static struct thermal_zone_device_ops shell_ops = { .get_temp = read_shell, TRIP_OPS };

static struct thermal_zone_device *add_zone(const char *type, struct thermal_zone_device_ops *ops)
{
	struct thermal_zone_device *zone;

#if OLD_ZONE_API
	zone = thermal_zone_device_register_with_trips(type, trips, ARRAY_SIZE(trips), 0, NULL, ops, NULL, 0, 0);
#else
	zone = thermal_zone_device_register_with_trips(type, trips, ARRAY_SIZE(trips), NULL, ops, NULL, 0, 0);
#endif
	BUG_ON(IS_ERR(zone));
	thermal_zone_device_enable(zone);
	return zone;
}

void thermlab_add_zones(void)
{
	if (swapped)
		shell = add_zone("lab-case", &shell_ops);
	soc = add_zone("lab-soc", &soc_ops);
	if (!swapped)
		shell = add_zone("lab-case", &shell_ops);
	BUG_ON(device_create_file(thermal_zone_device(soc), &dev_attr_emul_temp));
	BUG_ON(device_create_file(thermal_zone_device(shell), &dev_attr_emul_temp));
}

void thermlab_remove_zones(void)
{
	device_remove_file(thermal_zone_device(shell), &dev_attr_emul_temp);
	device_remove_file(thermal_zone_device(soc), &dev_attr_emul_temp);
	thermal_zone_device_unregister(shell);
	thermal_zone_device_unregister(soc);
}
