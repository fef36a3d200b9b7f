import { answer, api } from "./client";

/** Sends the files of one recording, and gives the key of the upload. */
export async function sendFiles(files: File[]): Promise<string> {
  const { upload } = await answer(api.POST("/api/uploads"));
  for (const file of files) {
    const params = { path: { upload, name: file.name } };
    await answer(
      api.PUT("/api/uploads/{upload}/files/{name}", {
        params,
        body: file as never,
        bodySerializer: () => file,
      }),
    );
  }
  return upload;
}
