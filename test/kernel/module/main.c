// SPDX-License-Identifier: GPL-2.0
/* Made-up thermal hardware for a QEMU guest. Never load it on a real machine. */
#include <linux/module.h>

#include "thermlab.h"

static int __init thermlab_init(void)
{
	thermlab_add_zones();
	thermlab_add_cooler();
	thermlab_add_fan();
	thermlab_add_cpufreq();
	return 0;
}

static void __exit thermlab_exit(void)
{
	thermlab_remove_cpufreq();
	thermlab_remove_fan();
	thermlab_remove_cooler();
	thermlab_remove_zones();
}

module_init(thermlab_init);
module_exit(thermlab_exit);
MODULE_DESCRIPTION("Made-up thermal hardware for thermanager's tests");
MODULE_LICENSE("GPL");
