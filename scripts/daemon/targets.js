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

/** For tests. The sanitizers need glibc, linked dynamically. As a shared library, UBSan would ignore `log_path`. */
function sanitized(checks, libraries) {
  const flags = ['-g1', '-fno-omit-frame-pointer', `-fsanitize=${checks}`, '-fno-sanitize-recover=all'];
  const link = ['-lm', ...libraries.map((name) => `-static-lib${name}`)];
  return { compiler: 'gcc', packages: 'gcc', flags, link, isForTests: true };
}

const x64 = withMusl('x86_64-linux-musl-gcc', 'musl-tools');

export const TARGETS = {
  x64,
  arm64: withMusl('aarch64-linux-musl-gcc', 'gcc-aarch64-linux-gnu and musl-dev:arm64'),
  armv7: withMusl('arm-linux-musleabihf-gcc', 'gcc-arm-linux-gnueabihf and musl-dev:armhf'),
  // The same objects, for the tests that preload a library to make a call hang.
  'x64-dynamic': { ...x64, link: [], isForTests: true },
  asan: sanitized('address,undefined', ['asan', 'ubsan']),
  tsan: sanitized('thread', ['tsan']),
};
