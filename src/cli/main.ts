#!/usr/bin/env node
import { Command, CommanderError, Option } from "commander";
import { configure } from "../backend/settings.js";
import { version } from "../disk/package.js";
import { messageOf, OseenError } from "../errors.js";
import { spectralUnits } from "../materials/units.js";
import { exampleText } from "./example.js";
import { ExitStatus, statusFor } from "./exit-status.js";
import { infoText } from "./info.js";
import { materialsText } from "./materials.js";
import { matching, parseBytes, parseCount, parsePort } from "./parsers.js";
import { type PlaygroundOptions, playground, USUAL_PORT } from "./playground.js";
import { type RunOptions, run } from "./run.js";
import { addSweepOptions } from "./sweep-options.js";
import { forCommand } from "./wording.js";

// A reader that leaves early, as `head` does, is no failure: the run goes on and still writes its files.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    if (stream === process.stdout) console.error(`Cannot write the output: ${error.message}`);
    process.exit(ExitStatus.failed);
  });
}

const program = new Command("oseen")
  .description("Electromagnetic solvers for open space, with error bars.")
  .version(version)
  .option("--threads <count>", "threads or workers to use", parseCount)
  .option("--memory-limit <size>", "memory that the solves may use together, such as 8G", parseBytes)
  .addOption(new Option("--backend <name>", "use this backend and no other").choices(["native", "wasm"]))
  .configureHelp({ showGlobalOptions: true })
  .addHelpText("after", "\nExit status: 0 done, 1 failed, 2 bad input, 3 done with the tolerance missed.")
  .exitOverride()
  .hook("preAction", (command) => configure(command.opts()));

program
  .command("run")
  .description("solve a problem file and print a table")
  .argument("<file>", 'JSON or YAML: the problem, and "solver"')
  .option("--out <dir>", "write result.json, CSV tables, SVG plots and a report page into this folder")
  .option(
    "--checkpoint <file>",
    "save an optimisation there as it goes, and resume from there",
    matching(/./s, "the path of a file"),
  )
  .option("--json", "print only the result, as JSON")
  .action(async (file: string, options: RunOptions) => {
    process.exitCode = await run(file, options);
  });

program
  .command("playground")
  .description("serve a page on this machine that solves problems in the browser")
  .option("--port <number>", `the port; by default ${USUAL_PORT}, or else a free one`, parsePort)
  .addOption(new Option("--out <dir>", "copy its static files into this folder instead").conflicts("port"))
  .action(async (options: PlaygroundOptions) => console.log(await playground(options)));

addSweepOptions(program.command("sweep"))
  .description("solve a problem for many values, here or on a Slurm cluster")
  .argument("<file>", 'a problem file with "vary"')
  .action(async (file: string, _, command: Command) => {
    const { sweepCommand } = await import("./sweep.js");
    process.exitCode = await sweepCommand(file, command.optsWithGlobals());
  });

program
  .command("example")
  .description("list the example problems, or print one")
  .argument("[name]")
  .action((name?: string) => console.log(exampleText(name)));

program
  .command("materials")
  .description("list the built-in materials, or print the data of one, or of a material file")
  .argument("[name]", "a built-in material, or the path of a file")
  .argument("[k-file]", "the file of k, if the first has only n")
  .addOption(new Option("--unit <unit>", "the unit of a file's wavelengths, if it names none").choices(spectralUnits))
  .action((name, kFile, { unit }) => console.log(materialsText(name, kFile, unit)));

program
  .command("info")
  .description("print the version and the backend in use")
  .action(async () => console.log(await infoText()));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Commander has printed the help or the complaint already.
    process.exitCode = error.exitCode === 0 ? ExitStatus.done : ExitStatus.badInput;
  } else {
    console.error(
      error instanceof OseenError
        ? `${error.name} [${error.code}]: ${forCommand(error.message)}`
        : `Error: ${messageOf(error)}`,
    );
    process.exitCode = statusFor(error);
  }
}
