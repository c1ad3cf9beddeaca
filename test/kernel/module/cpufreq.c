// SPDX-License-Identifier: GPL-2.0
/* A cpufreq driver with four frequencies. */
#include <linux/cpufreq.h>
#include <linux/percpu.h>

#include "thermlab.h"

static struct cpufreq_frequency_table frequencies[] = {
	{ .frequency = 600000 }, { .frequency = 1000000 }, { .frequency = 1400000 }, { .frequency = 1800000 },
	{ .frequency = CPUFREQ_TABLE_END },
};
static DEFINE_PER_CPU(unsigned int, khz) = 1800000;

static int policy_init(struct cpufreq_policy *policy)
{
	policy->freq_table = frequencies;
	return 0;
}

static int policy_set(struct cpufreq_policy *policy, unsigned int index)
{
	per_cpu(khz, policy->cpu) = frequencies[index].frequency;
	return 0;
}

static unsigned int policy_get(unsigned int cpu)
{
	return per_cpu(khz, cpu);
}

static struct cpufreq_driver cpufreq = {
	.name = "thermlab",
	.init = policy_init,
	.verify = cpufreq_generic_frequency_table_verify,
	.target_index = policy_set,
	.get = policy_get,
	.attr = cpufreq_generic_attr,
};

void thermlab_add_cpufreq(void)
{
	BUG_ON(cpufreq_register_driver(&cpufreq));
}

void thermlab_remove_cpufreq(void)
{
	cpufreq_unregister_driver(&cpufreq);
}
