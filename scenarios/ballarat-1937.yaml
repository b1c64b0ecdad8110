format: 1
name: A day of the Ballarat tramways in 1937 (a reconstruction)
note: >-
  A reconstruction: the special circuits follow the 1937 instructions, but the distances, the
  timetable, the car numbers and the unnamed loops are our own.
start: "06:00"
duration: 18 h

network:
  signalling: ballarat
  substations:
    - {id: east}
    - {id: south}
  sections:
    # Sturt Street
    - {id: sturt_1, from: grenville, to: lydiard, length: 350 m, track: double}
    - {id: sturt_2, from: lydiard, to: drummond, length: 850 m, track: double}
    - {id: sturt_3, from: drummond, to: ripon, length: 450 m, track: double}
    - {id: sturt_4, from: ripon, to: sturt_west, length: 550 m, track: double}
    # The Gardens by Sturt Street West
    - {id: west_1, from: sturt_west, to: victoria_park, length: 700 m}
    - {id: west_2, from: victoria_park, to: west_loop, length: 850 m, signalling: ballarat-short-working,
       stops: [{id: victoria_park_terminus, name: Victoria Park, at: 250 m}]}
    - {id: west_3, from: west_loop, to: south_lake, length: 800 m}
    - {id: west_4, from: south_lake, to: gardens, length: 900 m}
    # The Gardens by Drummond Street North
    - {id: north_1, from: drummond, to: drummond_loop, length: 1000 m}
    - {id: north_2, from: drummond_loop, to: haddon_st, length: 900 m}
    - {id: north_3, from: haddon_st, to: tram_sheds, length: 900 m, signalling: ballarat-short-working,
       stops: [{id: haddon_st_terminus, name: Haddon St, at: 200 m}]}
    - {id: sheds_approach, from: tram_sheds, to: depot_entrance, length: 60 m}
    - {id: depot_points, from: depot_entrance, to: depot_beyond, length: 35 m}
    - {id: north_4, from: depot_beyond, to: gardens_north, length: 600 m}
    - {id: north_5, from: gardens_north, to: gardens, length: 800 m}
    - {id: depot_road, from: depot_entrance, to: depot, length: 120 m, track: double, speed: 15 km/h}
    # Victoria Street and Mt Pleasant
    - {id: neck, from: grenville, to: grenville_neck, length: 35 m, feed: east}
    - {id: bridge_st, from: grenville_neck, to: main_road, length: 330 m, feed: east}
    - {id: victoria_1, from: main_road, to: king_st, length: 850 m, feed: east}
    - {id: victoria_2, from: king_st, to: victoria_st, length: 800 m, feed: east}
    - {id: pleasant_1, from: main_road, to: grant_st, length: 950 m, feed: east}
    - {id: pleasant_2, from: grant_st, to: mt_pleasant, length: 1400 m, feed: east}
    # Lydiard Street North, Sebastopol and View Point
    - {id: lydiard_1, from: lydiard_loop, to: lydiard, length: 1200 m}
    - {id: lydiard_2, from: lydiard_north, to: lydiard_loop, length: 1400 m}
    - {id: south_1, from: drummond, to: south_loop_1, length: 1200 m, feed: south}
    - {id: south_2, from: south_loop_1, to: south_loop_2, length: 1300 m, feed: south}
    - {id: south_3, from: south_loop_2, to: grey_st, length: 1300 m, feed: south}
    - {id: south_4, from: grey_st, to: sebastopol, length: 1300 m, feed: south}
    - {id: ripon_st, from: ripon, to: view_point, length: 1100 m}
    # The instructions have depot trams come to Tram Sheds loop by Ripon Street, but not how.
    - {id: ripon_north, from: view_point, to: haddon_st, length: 700 m}
  places:
    - {id: grenville, name: Grenville St, position: [0, 0], siding: true}
    - {id: lydiard, name: Lydiard St, position: [-2, 0]}
    - {id: drummond, name: Drummond St, position: [-4, 0]}
    - {id: ripon, name: Ripon St, position: [-6, 0]}
    - {id: sturt_west, name: Sturt St West, position: [-8, 0]}
    - {id: victoria_park, name: Victoria Park loop, position: [-10, 0]}
    - {id: west_loop, name: West loop, position: [-12, 0]}
    - {id: south_lake, name: South lake loop, position: [-14, 1]}
    - {id: gardens, name: Gardens, position: [-14, 3], siding: true}
    - {id: gardens_north, name: Gardens North loop, position: [-13, 5]}
    - {id: depot_beyond, name: Past the depot, position: [-11, 5], kind: junction}
    - {id: depot_entrance, name: Depot entrance, position: [-10, 5], kind: junction}
    - {id: depot, name: Depot, position: [-10, 6.5], kind: depot}
    - {id: tram_sheds, name: Tram Sheds loop, position: [-8.5, 5]}
    - {id: haddon_st, name: Haddon St loop, position: [-6, 4.5]}
    - {id: drummond_loop, name: Drummond St North, position: [-4.5, 2.5]}
    - {id: view_point, name: View Point, position: [-8, 2.2]}
    - {id: grenville_neck, name: Shunting neck, position: [1.2, 0], kind: junction}
    - {id: main_road, name: Main Road, position: [3, 0], kind: junction}
    - {id: king_st, name: King St loop, position: [4.5, 1.5]}
    - {id: victoria_st, name: Victoria St, position: [6, 3]}
    - {id: grant_st, name: Grant St loop, position: [4.5, -1.5]}
    - {id: mt_pleasant, name: Mt Pleasant, position: [4.5, -4]}
    - {id: lydiard_loop, name: Lydiard St loop, position: [-1, 2.5]}
    - {id: lydiard_north, name: Lydiard St North, position: [-1, 5]}
    - {id: south_loop_1, name: South loop 1, position: [-5, -2]}
    - {id: south_loop_2, name: South loop 2, position: [-7, -3.5]}
    - {id: grey_st, name: Grey St loop, position: [-9.5, -3.5]}
    - {id: sebastopol, name: Sebastopol, position: [-12, -3.5]}
  circuits:
    - id: sheds
      signalling: ballarat-depot
      places: {sheds: tram_sheds, entrance: depot_entrance, beyond: depot_beyond,
               gardens: gardens_north, depot: depot}
    - id: east
      signalling: ballarat-grenville
      places: {grenville: grenville, neck: grenville_neck, main_road: main_road,
               victoria: king_st, pleasant: grant_st}

services:
  - {id: to_victoria_st, first: "06:30", last: "22:10", every: 20 min, cars: [11, 12, 13, 14],
     dwell: 15 s, dwell_spread: 15 s,
     route: [gardens, south_lake, west_loop, victoria_park, sturt_west, ripon, drummond, lydiard,
             grenville, grenville_neck, main_road, king_st, victoria_st]}
  - {id: from_victoria_st, first: "07:10", last: "22:50", every: 20 min, cars: [11, 12, 13, 14],
     dwell: 15 s, dwell_spread: 15 s,
     route: [victoria_st, king_st, main_road, grenville_neck, grenville, lydiard, drummond, ripon,
             sturt_west, victoria_park, west_loop, south_lake, gardens]}
  - {id: to_mt_pleasant, first: "06:40", last: "22:20", every: 20 min, cars: [21, 22, 23, 24],
     dwell: 15 s, dwell_spread: 15 s,
     route: [gardens, gardens_north, depot_beyond, depot_entrance, tram_sheds, haddon_st,
             drummond_loop, drummond, lydiard, grenville, grenville_neck, main_road, grant_st,
             mt_pleasant]}
  - {id: from_mt_pleasant, first: "07:20", last: "23:00", every: 20 min, cars: [21, 22, 23, 24],
     dwell: 15 s, dwell_spread: 15 s,
     route: [mt_pleasant, grant_st, main_road, grenville_neck, grenville, lydiard, drummond,
             drummond_loop, haddon_st, tram_sheds, depot_entrance, depot_beyond, gardens_north,
             gardens]}
  - {id: to_lydiard_north, first: "06:45", last: "21:45", every: 20 min, cars: [31, 32, 33],
     dwell: 15 s, dwell_spread: 15 s,
     route: [sebastopol, grey_st, south_loop_2, south_loop_1, drummond, lydiard, lydiard_loop,
             lydiard_north]}
  - {id: to_sebastopol, first: "07:15", last: "22:15", every: 20 min, cars: [31, 32, 33],
     dwell: 15 s, dwell_spread: 15 s,
     route: [lydiard_north, lydiard_loop, lydiard, drummond, south_loop_1, south_loop_2, grey_st,
             sebastopol]}
  - {id: to_view_point, first: "06:56", last: "21:26", every: 30 min, cars: [27],
     dwell: 15 s, dwell_spread: 15 s,
     route: [grenville, lydiard, drummond, ripon, view_point]}
  - {id: from_view_point, first: "07:09", last: "21:39", every: 30 min, cars: [27],
     dwell: 15 s, dwell_spread: 15 s,
     route: [view_point, ripon, drummond, lydiard, grenville, grenville_neck, grenville]}
  - {id: victoria_park_only, first: "12:04", last: "17:04", every: 60 min, cars: [35],
     dwell: 15 s, dwell_spread: 15 s,
     route: [grenville, lydiard, drummond, ripon, sturt_west, victoria_park,
             victoria_park_terminus, victoria_park, sturt_west, ripon, drummond, lydiard,
             grenville]}
  - {id: haddon_st_only, first: "12:34", last: "17:34", every: 60 min, cars: [36],
     dwell: 15 s, dwell_spread: 15 s,
     route: [grenville, lydiard, drummond, drummond_loop, haddon_st, haddon_st_terminus,
             haddon_st, drummond_loop, drummond, lydiard, grenville]}

trams:
  # Running out to the Gardens, and so to the City by Sturt Street West. The first two go in duplicate.
  - {id: out_11, car: 11, depart: "06:15", route: &to_gardens [depot, depot_entrance, depot_beyond, gardens_north, gardens]}
  - {id: out_21, car: 21, depart: "06:15", duplicate_of: out_11, route: *to_gardens}
  - {id: out_12, car: 12, depart: "06:38", route: *to_gardens}
  - {id: out_22, car: 22, depart: "06:48", route: *to_gardens}
  - {id: out_13, car: 13, depart: "06:58", route: *to_gardens}
  - {id: out_23, car: 23, depart: "07:08", route: *to_gardens}
  - {id: out_14, car: 14, depart: "07:18", route: *to_gardens}
  - {id: out_24, car: 24, depart: "07:28", route: *to_gardens}
  # Running out by Drummond Street North.
  - {id: out_31, car: 31, depart: "06:06",
     route: [depot, depot_entrance, tram_sheds, haddon_st, drummond_loop, drummond, south_loop_1,
             south_loop_2, grey_st, sebastopol]}
  - {id: out_27, car: 27, depart: "06:06", duplicate_of: out_31,
     route: [depot, depot_entrance, tram_sheds, haddon_st, drummond_loop, drummond, lydiard,
             grenville]}
  - {id: out_32, car: 32, depart: "06:32",
     route: [depot, depot_entrance, tram_sheds, haddon_st, drummond_loop, drummond, south_loop_1,
             south_loop_2, grey_st, sebastopol]}
  - {id: out_33, car: 33, depart: "06:53",
     route: [depot, depot_entrance, tram_sheds, haddon_st, drummond_loop, drummond, south_loop_1,
             south_loop_2, grey_st, sebastopol]}
  - {id: out_35, car: 35, depart: "11:33",
     route: [depot, depot_entrance, tram_sheds, haddon_st, drummond_loop, drummond, lydiard,
             grenville]}
  - {id: out_36, car: 36, depart: "12:13",
     route: [depot, depot_entrance, tram_sheds, haddon_st, drummond_loop, drummond, lydiard,
             grenville]}
  # Running in by Drummond Street North.
  - {id: in_35, car: 35, depart: "17:52",
     route: [grenville, lydiard, drummond, drummond_loop, haddon_st, tram_sheds, depot_entrance,
             depot]}
  - {id: in_36, car: 36, depart: "18:22",
     route: [grenville, lydiard, drummond, drummond_loop, haddon_st, tram_sheds, depot_entrance,
             depot]}
  - {id: in_32, car: 32, depart: "22:05",
     route: [sebastopol, grey_st, south_loop_2, south_loop_1, drummond, drummond_loop, haddon_st,
             tram_sheds, depot_entrance, depot]}
  - {id: in_33, car: 33, depart: "22:25",
     route: [sebastopol, grey_st, south_loop_2, south_loop_1, drummond, drummond_loop, haddon_st,
             tram_sheds, depot_entrance, depot]}
  - {id: in_31, car: 31, depart: "22:45",
     route: [sebastopol, grey_st, south_loop_2, south_loop_1, drummond, drummond_loop, haddon_st,
             tram_sheds, depot_entrance, depot]}
  # Running in by Ripon Street.
  - {id: in_27, car: 27, depart: "22:12",
     route: [grenville, lydiard, drummond, ripon, view_point, haddon_st, tram_sheds, depot_entrance,
             depot]}
  # Running in from the Gardens. The last two go in duplicate.
  - {id: in_11, car: 11, depart: "22:26", route: &from_gardens [gardens, gardens_north, depot_beyond, depot_entrance, depot]}
  - {id: in_21, car: 21, depart: "22:38", route: *from_gardens}
  - {id: in_12, car: 12, depart: "22:46", route: *from_gardens}
  - {id: in_22, car: 22, depart: "22:58", route: *from_gardens}
  - {id: in_13, car: 13, depart: "23:06", route: *from_gardens}
  - {id: in_23, car: 23, depart: "23:18", route: *from_gardens}
  - {id: in_14, car: 14, depart: "23:42", route: *from_gardens}
  - {id: in_24, car: 24, depart: "23:42", duplicate_of: in_14, route: *from_gardens}

expect:
  - {trips_completed: 384}
