// SPDX-License-Identifier: GPL-2.0
/* A hwmon chip with one fan, whose speed follows its duty. */
#include <linux/hwmon.h>
#include <linux/platform_device.h>

#include "thermlab.h"

static struct platform_device *board;
static struct device *chip;
static long duty = 90, mode = 2;

static umode_t fan_visible(const void *data, enum hwmon_sensor_types type, u32 attribute, int channel)
{
	return type == hwmon_pwm ? 0644 : 0444;
}

static int fan_read(struct device *device, enum hwmon_sensor_types type, u32 attribute, int channel, long *value)
{
	if (type == hwmon_fan)
		*value = duty * 20;
	else
		*value = attribute == hwmon_pwm_enable ? mode : duty;
	return 0;
}

/* Like amdgpu, it refuses a duty outside manual mode. */
static int fan_write(struct device *device, enum hwmon_sensor_types type, u32 attribute, int channel, long value)
{
	if (attribute == hwmon_pwm_enable)
		mode = value;
	else if (mode != 1 || value < 0 || value > 255)
		return -EINVAL;
	else
		duty = value;
	return 0;
}

static const struct hwmon_ops fan_ops = { .is_visible = fan_visible, .read = fan_read, .write = fan_write };
static const struct hwmon_channel_info *fan_channels[] = {
	HWMON_CHANNEL_INFO(fan, HWMON_F_INPUT),
	HWMON_CHANNEL_INFO(pwm, HWMON_PWM_INPUT | HWMON_PWM_ENABLE),
	NULL,
};
static const struct hwmon_chip_info fan_info = { .ops = &fan_ops, .info = fan_channels };

void thermlab_add_fan(void)
{
	board = platform_device_register_simple("thermlab", -1, NULL, 0);
	BUG_ON(IS_ERR(board));
	chip = hwmon_device_register_with_info(&board->dev, "labfan", NULL, &fan_info, NULL);
	BUG_ON(IS_ERR(chip));
}

void thermlab_remove_fan(void)
{
	hwmon_device_unregister(chip);
	platform_device_unregister(board);
}
