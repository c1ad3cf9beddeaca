/* SPDX-License-Identifier: GPL-2.0 */

/* The type of the cooling device while the kernel's governor is to drive it. The zones bind to this one only. */
#define GOVERNED_TYPE "lab-cpu-throttle"

void thermlab_add_zones(void);
void thermlab_remove_zones(void);

void thermlab_add_cooler(void);
void thermlab_remove_cooler(void);

void thermlab_add_fan(void);
void thermlab_remove_fan(void);

void thermlab_add_cpufreq(void);
void thermlab_remove_cpufreq(void);
