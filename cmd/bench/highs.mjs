// Solves the LP-format file named by the argument with HiGHS, and prints its optimum.
import { readFileSync } from 'node:fs';
import loadHighs from 'highs';

const highs = await loadHighs();
const solution = highs.solve(readFileSync(process.argv[2], 'utf8'), { output_flag: false });
if (solution.Status !== 'Optimal') throw new Error(`HiGHS ended with the status ${solution.Status}`);
process.stdout.write(String(solution.ObjectiveValue));
