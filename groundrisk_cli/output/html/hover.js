// Links the profile to the maps. Each point holds its x on the profile, its words, and its place on each map.
const points = JSON.parse(document.getElementById("points").textContent);
const maps = [...document.querySelectorAll("svg.map")];
const profiles = [...document.querySelectorAll("svg.profile")];

function show([x, words, ...places]) {
  const move = (svg, [left, top]) => {
    const cursor = svg.querySelector(".cursor");
    cursor.setAttribute("transform", `translate(${left} ${top})`);
    cursor.style.visibility = "visible";
  };
  profiles.forEach((svg) => move(svg, [x, 0]));
  maps.forEach((svg, index) => move(svg, places[index]));
  document.querySelectorAll(".readout").forEach((readout) => (readout.textContent = words));
}

function follow(svg, distance) {
  const pick = (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    show(points.reduce((best, point) => (distance(point, at) < distance(best, at) ? point : best)));
  };
  svg.addEventListener("pointermove", pick);
  svg.addEventListener("pointerdown", pick);
}

profiles.forEach((svg) => follow(svg, (point, at) => Math.abs(point[0] - at.x)));
maps.forEach((svg, index) => follow(svg, (point, at) => Math.hypot(point[2 + index][0] - at.x, point[2 + index][1] - at.y)));
