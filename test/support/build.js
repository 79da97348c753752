/** Vitest's global setup. The tests run on dist/, so every run starts by building it. */
import { execSync } from "node:child_process";

export default function setup(project) {
  const script = project.getProvidedContext().buildScript;
  const build = () => void execSync(`npm run --silent ${script}`, { cwd: project.config.root, stdio: "inherit" });
  build();
  project.onTestsRerun(build);
}
