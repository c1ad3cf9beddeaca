// The one part of the build that the core needs. With it, the core's tests can run straight from the source.
import { compileSchema } from '../../scripts/schema.js';

export default async function setUp(project) {
  await compileSchema();
  project.onTestsRerun(compileSchema);
}
