import { createServer, type RequestListener } from "node:http";
import { log } from "callsite.macro";
import { Stock } from "./stock.js";

function shop(stock: Stock): RequestListener {
  return (request, response) => {
    try {
      response.end(`${stock.take(request.url?.slice(1) ?? "")} left\n`);
    } catch (error) {
      log.warn("refused", request, error);
      response.writeHead(404).end("sold out\n");
    }
  };
}

const port = Number(process.env.PORT ?? 3000);
createServer(shop(new Stock())).listen(port, "127.0.0.1", () => log.info("listening", { port }));
