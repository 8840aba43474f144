// npm run test:slow: the long runs that npm test leaves out, most of them checks of accuracy.
import { buildAll } from "./lib/steps.mjs";
import { testBothBackends, testRust } from "./lib/suites.mjs";

await buildAll();
testRust("slow");
testBothBackends("slow");
