const Sequencer = require('@jest/test-sequencer').default;

const SLOW =
  /(seeded|tarball|processes|cli|backup|topologies|guards|security-lead|demo|recovery|rollout|service|formats-msrc)\.spec\.ts$/;

/** Jest has no timings on a fresh clone, and a long suite that starts last leaves the other workers idle. */
module.exports = class extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((one, other) => SLOW.test(other.path) - SLOW.test(one.path));
  }
};
