// SPDX-License-Identifier: MIT
// Pretend chips beneath the kernel's real GPIO, I2C, 1-Wire and IIO drivers, worked through /sys/module/pretend/parameters.
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/irq.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/sched/task_stack.h>
#include <linux/spi/spi.h>
#include <linux/unistd.h>
#include <linux/w1.h>

#define KNOBS(name, count) static long name[count]; module_param_array(name, long, NULL, 0644)
#define KNOB(name, start) static long name = start; module_param(name, long, 0644)

static long now_us(void) { return ktime_to_us(ktime_get()); }

// GPIO. As on a Raspberry Pi without strict_gpiod, and unlike gpio-sim, an output stays driven once it is released.
// With gpio_strict it follows its pull. Only the first lines have interrupts.
#define LINES 28
#define LINES_WITH_EDGES 16
KNOBS(gpio_driven, LINES);
KNOBS(gpio_level, LINES);
KNOBS(gpio_highs, LINES);
KNOBS(gpio_lows, LINES);
KNOBS(gpio_changed_us, LINES);
KNOBS(gpio_pulled_up, LINES);
KNOBS(gpio_reads, LINES);
KNOB(gpio_strict, 0);
static long gpio_grounded;

static void line_set(struct gpio_chip *chip, unsigned line, int level)
{
	if (gpio_driven[line] && gpio_level[line] == !!level)
		return;
	gpio_driven[line] = 1;
	gpio_level[line] = !!level;
	(level ? gpio_highs : gpio_lows)[line]++;
	gpio_changed_us[line] = now_us();
}

static int line_get(struct gpio_chip *chip, unsigned line)
{
	gpio_reads[line]++;
	return gpio_driven[line] ? gpio_level[line] : gpio_pulled_up[line] && !(gpio_grounded & BIT(line));
}

static int line_configure(struct gpio_chip *chip, unsigned line, unsigned long config)
{
	enum pin_config_param what = pinconf_to_config_param(config);

	if (what != PIN_CONFIG_BIAS_PULL_UP && what != PIN_CONFIG_BIAS_PULL_DOWN && what != PIN_CONFIG_BIAS_DISABLE)
		return -ENOTSUPP;
	gpio_pulled_up[line] = what == PIN_CONFIG_BIAS_PULL_UP;
	return 0;
}

static int line_output(struct gpio_chip *chip, unsigned line, int level) { line_set(chip, line, level); return 0; }
static int line_input(struct gpio_chip *chip, unsigned line) { gpio_driven[line] = 0; return 0; }

static void line_free(struct gpio_chip *chip, unsigned line)
{
	if (!gpio_strict || !gpio_driven[line])
		return;
	line_set(chip, line, gpio_pulled_up[line]);
	gpio_driven[line] = 0;
}

static unsigned long unmasked;
static void edge_mask(struct irq_data *data) { clear_bit(irqd_to_hwirq(data), &unmasked); }
static void edge_unmask(struct irq_data *data) { set_bit(irqd_to_hwirq(data), &unmasked); }
static int edge_type(struct irq_data *data, unsigned type) { return 0; }
static const struct irq_chip edges = { .name = "pretend", .irq_mask = edge_mask, .irq_unmask = edge_unmask,
	.irq_set_type = edge_type, .flags = IRQCHIP_IMMUTABLE, GPIOCHIP_IRQ_RESOURCE_HELPERS };

static void lines_with_edges(struct gpio_chip *chip, unsigned long *valid, unsigned count)
{
	bitmap_clear(valid, LINES_WITH_EDGES, count - LINES_WITH_EDGES);
}

#define CHIP(name) { .label = name, .owner = THIS_MODULE, .base = -1, .ngpio = LINES, .get = line_get, \
	.set = line_set, .direction_output = line_output, .direction_input = line_input, .set_config = line_configure, \
	.free = line_free, .irq = { .chip = (struct irq_chip *)&edges, .handler = handle_simple_irq, \
	.init_valid_mask = lines_with_edges } }
// The header is not the first chip, as on some kernels of the Pi 5.
static struct gpio_chip chips[] = { CHIP("raspberrypi-exp-gpio"), CHIP("pinctrl-bcm2711") };

static int ground(const char *text, const struct kernel_param *knob)
{
	unsigned long before = gpio_grounded;
	int error = param_set_long(text, knob);

	for (int line = 0; line < LINES_WITH_EDGES; line++)
		if ((before ^ gpio_grounded) & unmasked & BIT(line))
			generic_handle_domain_irq_safe(chips[1].irq.domain, line);
	return error;
}
module_param_call(gpio_grounded, ground, param_get_long, &gpio_grounded, 0644);

// A PCF8574 at 0x20 on bus 1.
enum { I2C_WELL, I2C_NAK, I2C_TIMEOUT, I2C_EVERY_OTHER };
KNOB(pcf_latch, 0xff);
KNOB(pcf_grounded, 0);
KNOB(i2c_fault, I2C_WELL);
KNOBS(pcf_lows, 8);
KNOBS(pcf_changed_us, 8);

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *message, int count)
{
	static unsigned transfers;

	if (i2c_fault == I2C_TIMEOUT) {
		msleep(1000);
		return -ETIMEDOUT;
	}
	if (message->addr != 0x20 || message->len != 1 || i2c_fault == I2C_NAK ||
	    (i2c_fault == I2C_EVERY_OTHER && transfers++ % 2))
		return -EREMOTEIO;
	if (message->flags & I2C_M_RD) {
		message->buf[0] = pcf_latch & ~pcf_grounded;
		return count;
	}
	for (int pin = 0; pin < 8; pin++) {
		if (!((pcf_latch ^ message->buf[0]) & BIT(pin)))
			continue;
		pcf_changed_us[pin] = now_us();
		pcf_lows[pin] += !(message->buf[0] & BIT(pin));
	}
	pcf_latch = message->buf[0];
	return count;
}

static u32 abilities(struct i2c_adapter *adapter) { return I2C_FUNC_I2C; }
static const struct i2c_algorithm algorithm = { .master_xfer = transfer, .functionality = abilities };
static struct i2c_adapter adapter = { .owner = THIS_MODULE, .name = "pretend", .nr = 1, .algo = &algorithm };

// Six DS18B20, 28-000000000001 to 28-000000000006. A scratchpad changes only with a conversion.
// probe_family turns one into a DS18S20 or a MAX31850.
#define PROBES 6
#define EVERY_PROBE (-1)
// A byte at the bus's standard speed.
#define BYTE_US 560
enum { WELL, SILENT, BAD_CRC, ZEROS, POWER_ON, UNCONVERTED, UNPLUGGED, OPEN };
enum { DS18S20 = 0x10, DS18B20 = 0x28, MAX31850 = 0x3b };
KNOBS(probe_family, PROBES);
KNOB(bulk_fails, 0);
KNOBS(probe_sixteenths, PROBES);
KNOBS(probe_fault, PROBES);
KNOBS(probe_reads, PROBES);

static s16 converted[PROBES];
static u8 command[10], scratchpad[9];
static int written, answered;

static void fill_scratchpad(int probe)
{
	long fault = probe_fault[probe];
	s16 raw = fault == POWER_ON ? 0x0550 : fault == UNCONVERTED ? 0x07ff : converted[probe];
	u8 remainder = fault == POWER_ON || fault == UNCONVERTED ? 0x0c : 0x10 - (raw & 0xf);
	u8 bytes[] = { raw & 0xff, raw >> 8, 0x4b, 0x46, 0x7f, 0xff, remainder, 0x10 };
	u8 ds18s20[] = { (raw + 4) >> 3, (raw + 4) >> 11, 0x4b, 0x46, 0xff, 0xff, 0x10 - ((raw + 4) & 0xf), 0x10 };
	u8 max31850[] = { (raw & 0xfc) | (fault == OPEN), raw >> 8, 0x90 | (fault == OPEN), 0x19, 0xf0, 0xff, 0xff, 0xff };
	long family = probe_family[probe];

	memcpy(scratchpad, family == DS18S20 ? ds18s20 : family == MAX31850 ? max31850 : bytes, sizeof(bytes));
	scratchpad[8] = w1_calc_crc8(scratchpad, 8) ^ (fault == BAD_CRC);
	if (fault == ZEROS || fault == SILENT || fault == UNPLUGGED)
		memset(scratchpad, fault == ZEROS ? 0 : 0xff, sizeof(scratchpad));
	answered = 0;
	probe_reads[probe]++;
}

static void bus_write(void *data, u8 byte)
{
	int probe;

	fsleep(BYTE_US);
	if (written == sizeof(command))
		return;
	command[written++] = byte;
	if (written != (command[0] == W1_SKIP_ROM ? 2 : 10))
		return;
	probe = command[0] == W1_SKIP_ROM ? EVERY_PROBE : command[2] - 1;
	for (int each = 0; each < PROBES; each++) {
		if (byte == W1_CONVERT_TEMP && (probe == each || probe == EVERY_PROBE))
			converted[each] = probe_sixteenths[each];
		if (byte == W1_READ_SCRATCHPAD && probe == each)
			fill_scratchpad(each);
	}
}

static u8 bus_read(void *data) { fsleep(BYTE_US); return answered < 9 ? scratchpad[answered++] : 0xff; }
static u8 bus_touch(void *data, u8 bit) { return bit; }

// A reset within a write to sysfs is that of a bulk trigger. 1 is for no answer.
static u8 bus_reset(void *data)
{
	written = 0;
	answered = 9;
	return bulk_fails && current->mm && task_pt_regs(current)->orig_ax == __NR_write;
}

static void bus_search(void *data, struct w1_master *master, u8 kind, w1_slave_found_callback found)
{
	for (int probe = 0; probe < PROBES; probe++) {
		u64 rom = (probe_family[probe] ?: DS18B20) | (probe + 1) << 8;

		if (probe_fault[probe] != UNPLUGGED)
			found(master, rom | (u64)w1_calc_crc8((u8 *)&rom, 7) << 56);
	}
}

static struct w1_bus_master one_wire = { .read_byte = bus_read, .write_byte = bus_write, .reset_bus = bus_reset,
	.touch_bit = bus_touch, .search = bus_search };

// On SPI 0: a MAX31865, a MAX31855 and a MAX31856. Both thermocouples are at one temperature, and break together.
KNOB(rtd_count, 0);
KNOB(rtd_faults, 0);
KNOB(thermocouple_quarters, 0);
KNOB(thermocouple_open, 0);

static u8 spi_register(int chip, int address)
{
	u16 rtd = rtd_count << 1 | !!rtd_faults;
	u32 max31855 = thermocouple_quarters << 18 | (thermocouple_open ? 0x10001 : 0);
	u32 max31856 = thermocouple_quarters << 18 | !!thermocouple_open;

	if (chip == 0)
		return address == 1 ? rtd >> 8 : address == 2 ? rtd : address == 7 ? rtd_faults : 0;
	if (chip == 1)
		return max31855 >> 8 * (3 - address);
	return address >= 0x0c ? max31856 >> 8 * (0x0f - address) : 0;
}

static int spi_message(struct spi_controller *controller, struct spi_message *message)
{
	struct spi_transfer *part;
	int address = 0;

	list_for_each_entry(part, &message->transfers, transfer_list) {
		if (part->tx_buf)
			address = *(u8 *)part->tx_buf;
		for (int at = 0; part->rx_buf && at < part->len; at++)
			((u8 *)part->rx_buf)[at] = spi_register(spi_get_chipselect(message->spi, 0), address++);
	}
	message->status = 0;
	spi_finalize_current_message(controller);
	return 0;
}

static int add_spi(void)
{
	static struct spi_board_info boards[] = { { .modalias = "max31865", .chip_select = 0 },
		{ .modalias = "max31855k", .chip_select = 1 }, { .modalias = "max31856", .chip_select = 2 } };
	struct spi_controller *spi = spi_alloc_host(&platform_device_register_simple("pretend", -1, NULL, 0)->dev, 0);

	spi->bus_num = 0;
	spi->num_chipselect = ARRAY_SIZE(boards);
	spi->transfer_one_message = spi_message;
	if (spi_register_controller(spi))
		return -ENODEV;
	for (int chip = 0; chip < ARRAY_SIZE(boards); chip++)
		spi_new_device(spi, &boards[chip]);
	return 0;
}

static int __init start(void)
{
	return gpiochip_add_data(&chips[0], NULL) ?: gpiochip_add_data(&chips[1], NULL) ?:
	       i2c_add_numbered_adapter(&adapter) ?: w1_add_master_device(&one_wire) ?: add_spi();
}

module_init(start);
MODULE_DESCRIPTION("Pretend chips for testing kettled");
MODULE_LICENSE("Dual MIT/GPL");
