"""What ships with Headwater: example studies, species templates and sample surveys."""
