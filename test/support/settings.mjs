// Runs before each test file, so that none inherits the settings of another.
import { configure } from "oseen";

configure({ backend: undefined, threads: undefined, memoryLimit: undefined });
