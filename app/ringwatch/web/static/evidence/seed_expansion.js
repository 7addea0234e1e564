import { reachedTable } from "../parts/reached.js";
import { card } from "../lib/ui.js";

export default ({ evidence }) => card("Reached from the seed", reachedTable(evidence.reached));
