"""The audit of a user's own pressure-drop table: its layout, its law and its wrong cells."""
