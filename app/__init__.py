"""The Headwater application: intake, storage, jobs, services and their three fronts."""
