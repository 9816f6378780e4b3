// Run by scripts/bench.
import { statSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { limits } from "./limits.js";
import { fileToResult, interactions } from "./page.js";
import {
  agree,
  dataPath,
  heading,
  history,
  JOBS,
  made,
  megabytes,
  notch,
  peakMemory,
  peer,
  row,
  seconds,
  spreads,
  times,
} from "./tools.js";

function peers() {
  heading("1,000,000 actions", "Notch", "R", "R over Notch");
  for (const job of JOBS) {
    const [theirs, ours] = [peer(job.peer, history(1)), notch(job.words, history(1))];
    agree(job.name, job.numbers(ours.result), theirs.numbers, 1e-7);
    row(job.name, seconds(ours.time), seconds(theirs.time), times(theirs.time / ours.time));
  }
}

function methods() {
  heading("Other methods", "Notch", "Peer", "Peer over Notch");
  const cycle = made(
    "cycle.csv",
    "simulate frailty --q 0.1 --sigma 0.35 --rho 0.6 --obligors 800 --grades 8 --years 35 --period year",
  );
  const rows = notch("frailty table --scale R1,R2,R3,R4,R5,R6,R7,D", cycle).result.periods.map(
    (own) => `${own.period},${own.down},${own.down_exposure}`,
  );
  writeFileSync(dataPath("periods.csv"), ["period,events,exposure", ...rows].join("\n"));
  const [fit, tmb] = [
    notch("frailty fit", dataPath("periods.csv"), { runs: 51 }),
    peer("frailty", dataPath("periods.csv")),
  ];
  agree("frailty", [fit.result.loglik + fit.result.poisson_constant], tmb.numbers, 1e-4);
  row(
    "Log-AR(1) frailty at 35 periods, against glmmTMB",
    seconds(fit.time),
    seconds(tmb.time),
    times(tmb.time / fit.time),
  );

  const [posterior, jags] = [notch("cds bayes", spreads(13, 394)), peer("bayes", spreads(13, 394))];
  agree("eta", [posterior.result.parameters.eta.mean], jags.numbers.slice(0, 1), jags.numbers[1] / 5);
  const least = Math.min(
    ...["mu", "eta", "var_time", "var_error"].map((name) => posterior.result.parameters[name].ess),
  );
  const [ours, theirs] = [
    notch("cds bayes", spreads(13, 394), { threads: "1" }).time / least,
    jags.time / jags.numbers[2],
  ];
  row(
    "1,000 effective draws at 13 names by 394 days, on one thread, against JAGS",
    seconds(1000 * ours),
    seconds(1000 * theirs),
    times(theirs / ours),
  );
  for (const [names, dates] of [
    [13, 394],
    [130, 394],
    [13, 3940],
  ]) {
    row(
      `\`cds compare\` at ${names} names by ${dates} days`,
      seconds(notch("cds compare", spreads(names, dates)).time),
      "",
      "",
    );
  }
  for (const method of ["duration", "cohort"]) {
    row(
      `The ${method} matrix from 1,000,000 actions`,
      seconds(notch(`matrix --method ${method}`, history(1)).time),
      "",
      "",
    );
  }
}

async function page() {
  heading("1,000,000 actions", "Page", "Command on one thread", "Page over command");
  for (const job of JOBS) {
    const [{ time }, command] = [
      await fileToResult(job.route, history(1), 3),
      notch(job.words, history(1), { threads: "1" }),
    ];
    row(job.name, seconds(time), seconds(command.time), times(time / command.time));
  }
  await interactions();
}

async function scaling() {
  const size = statSync(history(10)).size;
  heading(
    `10,000,000 actions (${megabytes(size)})`,
    "Command",
    "Over 1,000,000",
    "Memory over file",
    "Page",
    "Over 1,000,000",
    "Memory over file",
  );
  for (const job of JOBS) {
    const [small, large] = [1, 10].map((millions) => notch(job.words, history(millions), { runs: 3 }).time);
    const [few, many] = [await fileToResult(job.route, history(1), 3), await fileToResult(job.route, history(10), 1)];
    row(
      job.name,
      seconds(large),
      times(large / small),
      times(peakMemory(job.words, history(10)) / size),
      seconds(many.time),
      times(many.time / few.time),
      times(many.memory / size),
    );
  }
}

const PARTS = { peers, methods, page, scaling, limits };
console.log(`${cpus().length} cores of ${cpus()[0].model}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[name]();
