// Preloaded into renest to strike at the Nth call that changes the disk: FAULT=kill:N, FAULT=ENOSPC:N or FAULT=wait:N.
// A third part counts the calls of one function alone, as in FAULT=wait:1:renameSync.
const fs = process.getBuiltinModule("node:fs");
const [fault, moment, only] = process.env.FAULT.split(":");
let calls = 0;

for (const name of only ? [only] : ["mkdirSync", "writeFileSync", "renameSync", "rmSync", "rmdirSync"]) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (++calls === Number(moment)) {
      fs.writeSync(2, "STRUCK\n");
      if (fault === "kill") process.kill(process.pid, "SIGKILL");
      else if (fault === "wait") process.kill(process.pid, "SIGSTOP");
      else if (!name.startsWith("rm")) throw Object.assign(new Error(fault), { code: fault });
    }
    return real(...args);
  };
}
process.getBuiltinModule("node:module").syncBuiltinESMExports();
