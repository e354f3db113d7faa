// Lays a large network out without stopping the page.
import { stressLayout } from "./stress";

self.onmessage = ({ data }) => self.postMessage(stressLayout(data.count, data.edges, data.extent));
