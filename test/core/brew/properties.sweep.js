process.env.KETTLED_SWEEP = '1';
await import('./properties.test.js');
