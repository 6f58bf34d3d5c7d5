import { execFile, spawnSync } from 'node:child_process';

export function isInstalled(program: string): boolean {
  return spawnSync(program, ['--version'], { stdio: 'ignore' }).status === 0;
}

/** Runs a program to its end. A failure carries the end of what it printed. */
export function runProgram(program: string, args: string[], input = ''): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, { maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      if (error) reject(new Error(`${program} failed: ${`${stdout}${stderr}`.slice(-2000) || error.message}`));
      else resolve(stdout);
    });
    // A program that fails early closes its input; its exit code tells why.
    child.stdin?.on('error', () => {}).end(input);
  });
}
