// What thermanagerd can be built as, each into the folder of its name under build/.
const RELEASE = ['-O2', '-DNDEBUG', '-ffunction-sections', '-fdata-sections', '-fno-asynchronous-unwind-tables'];

function withMusl(compiler, packages) {
  return {
    compiler,
    packages,
    flags: [...RELEASE, '-fstack-protector-strong'],
    link: ['-static', '-s', '-Wl,--gc-sections'],
  };
}

/** For tests. The sanitizers need glibc, linked dynamically. */
function sanitized(checks) {
  const flags = ['-g1', '-fno-omit-frame-pointer', `-fsanitize=${checks}`, '-fno-sanitize-recover=all'];
  return { compiler: 'gcc', packages: 'gcc', flags, link: ['-lm'], isForTests: true };
}

export const TARGETS = {
  x64: withMusl('x86_64-linux-musl-gcc', 'musl-tools'),
  arm64: withMusl('aarch64-linux-musl-gcc', 'gcc-aarch64-linux-gnu and musl-dev:arm64'),
  armv7: withMusl('arm-linux-musleabihf-gcc', 'gcc-arm-linux-gnueabihf and musl-dev:armhf'),
  asan: sanitized('address,undefined'),
  tsan: sanitized('thread'),
};
