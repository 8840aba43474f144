export { call, default, initSync } from "./particles.js";
