import { systemError } from '../sysfs.js';
import { native } from './native.js';

/** In the order of their numbers on x86 and ARM, from 1, and without the E. A dash is a number that has no name. */
const NAMES = `PERM NOENT SRCH INTR IO NXIO 2BIG NOEXEC BADF CHILD AGAIN NOMEM ACCES FAULT NOTBLK BUSY EXIST XDEV NODEV
NOTDIR ISDIR INVAL NFILE MFILE NOTTY TXTBSY FBIG NOSPC SPIPE ROFS MLINK PIPE DOM RANGE DEADLK NAMETOOLONG NOLCK NOSYS
NOTEMPTY LOOP - NOMSG IDRM CHRNG L2NSYNC L3HLT L3RST LNRNG UNATCH NOCSI L2HLT BADE BADR XFULL NOANO BADRQC BADSLT -
BFONT NOSTR NODATA TIME NOSR NONET NOPKG REMOTE NOLINK ADV SRMNT COMM PROTO MULTIHOP DOTDOT BADMSG OVERFLOW NOTUNIQ
BADFD REMCHG LIBACC LIBBAD LIBSCN LIBMAX LIBEXEC ILSEQ RESTART STRPIPE USERS NOTSOCK DESTADDRREQ MSGSIZE PROTOTYPE
NOPROTOOPT PROTONOSUPPORT SOCKTNOSUPPORT NOTSUP PFNOSUPPORT AFNOSUPPORT ADDRINUSE ADDRNOTAVAIL NETDOWN NETUNREACH
NETRESET CONNABORTED CONNRESET NOBUFS ISCONN NOTCONN SHUTDOWN TOOMANYREFS TIMEDOUT CONNREFUSED HOSTDOWN HOSTUNREACH
ALREADY INPROGRESS STALE UCLEAN NOTNAM NAVAIL ISNAM REMOTEIO DQUOT NOMEDIUM MEDIUMTYPE CANCELED`;

export const ENOENT = 2;
export const ENOEXEC = 8;
export const EAGAIN = 11;

let names: string[] | undefined;

/** The error of a call that failed with this result, in the form that Node gives it. */
export function errorOf(result: number, call: string, path?: string): Error {
  const name = (names ??= NAMES.split(/\s/))[-result - 1] ?? '-';
  const code = name === '-' ? `Unknown system error ${result}` : `E${name}`;
  const text = new Uint8Array(128);
  const words = native.fromUtf8(text.subarray(0, native.strerror(-result, text))).toLowerCase();
  return systemError(code, `${code}: ${words}, ${call}${path === undefined ? '' : ` '${path}'`}`);
}

export function checked(result: number, call: string, path?: string): number {
  if (result < 0) throw errorOf(result, call, path);
  return result;
}

/** Makes a call on a thread, and rejects if it fails. */
export function checkedLater(
  start: (done: (result: number) => void) => void,
  call: string,
  path?: string,
): Promise<number> {
  return new Promise((resolve, reject) =>
    start((result) => (result < 0 ? reject(errorOf(result, call, path)) : resolve(result))),
  );
}
