// The countries' outlines, from Natural Earth.
import { type GeoProjection, geoPath } from "d3-geo";
import type { FeatureCollection, MultiPolygon, Polygon } from "geojson";
import { feature } from "topojson-client";

export interface Outline {
  path: Path2D;
  bounds: [[number, number], [number, number]];
}

/** One outline for each piece of land, so that those out of sight can be skipped. */
export async function loadLand(projection: GeoProjection): Promise<Outline[]> {
  const world = await (await fetch("world.json")).json();
  const countries = feature(world, world.objects.countries) as unknown as FeatureCollection<
    Polygon | MultiPolygon
  >;
  return countries.features
    .flatMap(({ geometry }) => (geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates))
    .map((coordinates) => {
      const polygon: Polygon = { type: "Polygon", coordinates };
      const path = new Path2D();
      geoPath(projection, Object.assign(path, { beginPath() {} }))(polygon);
      return { path, bounds: geoPath(projection).bounds(polygon) };
    });
}
