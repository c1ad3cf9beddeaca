/** Of 255: the speed at which a standing rotor starts, and the least at which it keeps turning. */
const [STARTS_AT, TURNS_FROM] = [135, 40];
const SPIN_UP = 0.5;
/** In °C: below this a firmware stops the fan, whatever its duty's file shows. */
const FIRMWARE_STOPS_BELOW = 45;

/** Gives a fan's model a rotor that needs a push to start and can be blocked. Its tachometer then shows the rotor. */
export class Rotor {
  isBlocked = false;
  isTurning = false;
  /** Its tachometer has been read while it turned. */
  wasSeenTurning = false;
  hasTachometer = false;
  secondsPushed = 0;

  constructor(device) {
    this.device = device;
    const [directories, tick] = [device.directories.bind(device), device.tick.bind(device)];
    const tachometer = `fan${device.channel?.[3] ?? 1}_input`;
    this.channel = tachometer.replace('_input', '');
    device.directories = () =>
      directories().map((directory) => {
        const file = directory.files[tachometer];
        if (!file) return directory;
        this.hasTachometer = true;
        return { ...directory, files: { ...directory.files, [tachometer]: { read: () => this.show(file) } } };
      });
    device.tick = (seconds) => (tick(seconds), this.turn(seconds));
  }

  show(file) {
    // The model's own read may wake the device, or be refused.
    file.read();
    this.wasSeenTurning ||= this.isTurning;
    return this.isTurning ? 300 + Math.round(this.device.cooling * 2000) : 0;
  }

  turn(seconds) {
    const { firmwareInCharge, celsius, cooling } = this.device;
    const speed = firmwareInCharge ? 255 * (celsius >= FIRMWARE_STOPS_BELOW) : cooling * 255;
    this.secondsPushed = speed >= STARTS_AT ? this.secondsPushed + seconds : 0;
    this.isTurning = !this.isBlocked && (this.isTurning ? speed >= TURNS_FROM : this.secondsPushed >= SPIN_UP);
  }
}
