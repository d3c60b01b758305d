export default ({ mean }, { random }) => ({ gain: mean + random.normal(), wait: mean / 2 + random.normal() });
