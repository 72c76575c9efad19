export { startCoordinator, type CoordinatorOptions, type RunningCoordinator } from './start-coordinator';
