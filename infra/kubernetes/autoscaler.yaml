# Scales the workers on the backlog. It needs KEDA 2.16 or later, which reads the coordinator's metrics itself.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: { name: worker }
  pollingInterval: 15
  cooldownPeriod: 300
  minReplicaCount: 0
  maxReplicaCount: 50
  triggers:
    # One worker for every 600 core-seconds of work left: with two cores each, five minutes' worth.
    - type: metrics-api
      authenticationRef: { name: coordinator-token }
      metadata:
        url: http://coordinator.tailrun.svc:7600/metrics
        format: prometheus
        authMode: bearer
        valueLocation: tailrun_backlog_seconds
        targetValue: '600'
    # Keeps one worker for as long as any run is left, whatever its cost is thought to be.
    - type: metrics-api
      authenticationRef: { name: coordinator-token }
      metadata:
        url: http://coordinator.tailrun.svc:7600/metrics
        format: prometheus
        authMode: bearer
        valueLocation: tailrun_backlog_runs
        targetValue: '1000000'
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: coordinator-token
spec:
  secretTargetRef:
    - { parameter: token, name: tailrun-token, key: TAILRUN_TOKEN }
