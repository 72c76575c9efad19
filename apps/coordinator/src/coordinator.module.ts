import { Module } from '@nestjs/common';
import { DashboardController } from './dashboard/dashboard.controller';
import { Dispatcher } from './dispatch/dispatcher';
import { Control } from './experiments/control';
import { ControlController } from './experiments/control.controller';
import { ExperimentReader } from './experiments/experiment-reader';
import { ExperimentsController } from './experiments/experiments.controller';
import { Replayer } from './experiments/replayer';
import { ResultsController } from './experiments/results.controller';
import { Submission } from './experiments/submission';
import { ExportController } from './history/export.controller';
import { HistoryController } from './history/history.controller';
import { Housekeeping } from './housekeeping/housekeeping';
import { HousekeepingController } from './housekeeping/housekeeping.controller';
import { HealthController } from './operations/health.controller';
import { Metrics } from './operations/metrics';
import { Outages } from './operations/outages';
import { Readiness } from './operations/readiness';
import { WorkersController } from './operations/workers.controller';

/** `startCoordinator` adds what depends on its options: DataSource, BatchQueue, ComputePool, Setup and Log. */
@Module({
  controllers: [
    ExperimentsController,
    ResultsController,
    ControlController,
    HousekeepingController,
    HistoryController,
    ExportController,
    WorkersController,
    HealthController,
    DashboardController,
  ],
  providers: [Submission, Control, Housekeeping, Replayer, ExperimentReader, Dispatcher, Metrics, Outages, Readiness],
})
export class CoordinatorModule {}
