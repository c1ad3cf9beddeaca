// SPDX-License-Identifier: GPL-2.0
/* A cooling device with four states. */
#include <linux/module.h>
#include <linux/thermal.h>

#include "thermlab.h"

static bool governed;
module_param(governed, bool, 0444);
MODULE_PARM_DESC(governed, "Make the cooling device a throttle, bound to the passive trip of lab-soc");

static struct thermal_cooling_device *cooler;
static unsigned long cooler_state;

static int cooler_max(struct thermal_cooling_device *device, unsigned long *state)
{
	*state = 3;
	return 0;
}

static int cooler_get(struct thermal_cooling_device *device, unsigned long *state)
{
	*state = cooler_state;
	return 0;
}

static int cooler_set(struct thermal_cooling_device *device, unsigned long state)
{
	cooler_state = state;
	return 0;
}

static const struct thermal_cooling_device_ops cooler_ops = {
	.get_max_state = cooler_max,
	.get_cur_state = cooler_get,
	.set_cur_state = cooler_set,
};

void thermlab_add_cooler(void)
{
	cooler = thermal_cooling_device_register(governed ? GOVERNED_TYPE : "lab-cooler", NULL, &cooler_ops);
	BUG_ON(IS_ERR(cooler));
}

void thermlab_remove_cooler(void)
{
	thermal_cooling_device_unregister(cooler);
}
