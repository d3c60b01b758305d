export default ({ mean }, { random }) => mean + (1 + mean / 10) * random.normal();
