# The light period of the 24-hour recordings of Barger et al. (2019), which begin at 19:00. Any folder
# with an EEG.mat is a recording, and the first folder level names the mouse.
name: accusleep-light
epoch_seconds: 2.5
accusleep: accusleep/24-hour_recordings
download: https://osf.io/py5eb (the folder 24-hour_recordings, in its MAT form)
group: 24-hour
id_prefix: 24h-
rate: 512
start: "19:00"
lights: 07:00-19:00
crop: {start_hours: 12, hours: 12}
