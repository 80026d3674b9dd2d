// Preloaded into renest to strike at the Nth call that changes the disk: FAULT=kill:N, FAULT=ENOSPC:N or FAULT=wait:N.
// Further parts name the one function whose calls count, and how their paths end: FAULT=wait:1:renameSync:.rb.
const fs = process.getBuiltinModule("node:fs");
const [fault, moment, only, ending = ""] = process.env.FAULT.split(":");
let calls = 0;

for (const name of only ? [only] : ["mkdirSync", "writeFileSync", "renameSync", "rmSync", "rmdirSync"]) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (String(args[0]).endsWith(ending) && ++calls === Number(moment)) {
      fs.writeSync(2, "STRUCK\n");
      if (fault === "kill") process.kill(process.pid, "SIGKILL");
      else if (fault === "wait") process.kill(process.pid, "SIGSTOP");
      else if (!name.startsWith("rm")) throw Object.assign(new Error(fault), { code: fault, syscall: name });
    }
    return real(...args);
  };
}
process.getBuiltinModule("node:module").syncBuiltinESMExports();
